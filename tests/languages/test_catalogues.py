"""The catalogues in po/ cover every string of the source."""

import re
import subprocess

from support.case import SOURCE, Case

PO = SOURCE / "po"
MARKED = re.compile(r'\b(_|N_|C_|NC_|ngettext)\(|translatable="yes"')


class Catalogues(Case):
    def run_tool(self, *command):
        done = subprocess.run(command, cwd=SOURCE, capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stderr)

    def test_potfiles_lists_every_file_with_strings(self):
        code = [*SOURCE.glob("src/**/*.[ch]"), *SOURCE.glob("ui/*.ui")]
        files = [*(path for path in code if MARKED.search(path.read_text())),
                 *SOURCE.glob("data/desktop/org.galvo.Galvo.*"),
                 *SOURCE.glob("data/settings/*.gschema.xml")]
        self.assertCountEqual((PO / "POTFILES").read_text().split(),
                              [str(path.relative_to(SOURCE)) for path in files])

    def test_every_string_is_translated_and_keeps_its_format(self):
        template = self.folder / "galvo.pot"
        self.run_tool("xgettext", "--files-from=po/POTFILES", "--from-code=UTF-8", "-o", template,
                      "-k_", "-kN_", "-kC_:1c,2", "-kNC_:1c,2")
        languages = (PO / "LINGUAS").read_text().split()
        self.assertCountEqual(languages, [path.stem for path in PO.glob("*.po")])
        for language in languages:
            with self.subTest(language=language):
                catalogue = PO / f"{language}.po"
                self.run_tool("msgfmt", "--check", "-o", self.folder / "galvo.mo", catalogue)
                # msgcmp fails on a string that is missing, empty or fuzzy.
                self.run_tool("msgcmp", "--no-fuzzy-matching", catalogue, template)
