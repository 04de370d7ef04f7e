"""What the desktop, the shell and the reader of the manual get, judged by their own tools."""

import re
import shutil
import subprocess

from formats import edf_maker as maker
from support.case import BUILD, CLI, SOURCE, Case

APP_ID = "org.galvo.Galvo"
DESKTOP = SOURCE / "data" / "desktop"
BUILT = BUILD / "data" / "desktop"
DOCS = SOURCE / "docs"


class DesktopCase(Case):
    def tool(self, *command):
        """The output of a command that must succeed without a complaint."""
        done = subprocess.run(command, env=self.env, capture_output=True, text=True)
        self.assertEqual((done.returncode, done.stderr), (0, ""), done.stdout)
        return done.stdout

    def commands(self):
        names = re.findall(r"^  (\S+) ", self.cli("--help").stdout, re.M)
        self.assertIn("record", names)
        return names


class Validators(DesktopCase):
    def test_desktop_file(self):
        self.assertEqual(self.tool("desktop-file-validate", BUILT / f"{APP_ID}.desktop"), "")

    def test_metainfo(self):
        built = BUILT / f"{APP_ID}.metainfo.xml"
        self.tool("appstreamcli", "validate", "--no-net", built)
        version = self.cli("--version").stdout.split()[-1]
        self.assertIn(f'<release version="{version}"', built.read_text())

    def test_metainfo_once_the_docs_are_published(self):
        text = (DESKTOP / f"{APP_ID}.metainfo.xml.in").read_text()
        pictures = re.findall(r"@DOCS_URL@/([^<]+)", text)
        self.assertEqual([(DOCS / name).is_file() for name in pictures], [True] * 3)
        path = self.folder / f"{APP_ID}.metainfo.xml"
        path.write_text(re.sub(r"@\w+@", "", text.replace("@DOCS_URL@", "https://example.org")))
        self.tool("appstreamcli", "validate", "--no-net", path)

    def test_settings_schemas(self):
        self.tool("glib-compile-schemas", "--strict", "--dry-run", SOURCE / "data" / "settings")

    def test_a_double_click_leads_to_galvo(self):
        share = self.folder / "data"
        for source, target in ((DESKTOP / f"{APP_ID}.mime.xml", "mime/packages"),
                               (BUILT / f"{APP_ID}.desktop", "applications")):
            (share / target).mkdir(parents=True)
            shutil.copy(source, share / target)
        self.tool("update-mime-database", share / "mime")
        self.tool("update-desktop-database", share / "applications")
        offered = (share / "applications" / "mimeinfo.cache").read_text()

        edf = maker.edf([maker.signal("C3", [0] * 10, 10)])
        for name, content, is_ours in (
                ("a.edf", edf, True), ("B.EDF", edf, True), ("unnamed", edf, True),
                ("a.bdf", b"\xffBIOSEMI" + edf[8:], True), ("a.vhdr", b"Brain Vision", True),
                ("A.EEG", b"EEG-1100C V01.00" + bytes(200), True),
                ("font.bdf", b"STARTFONT 2.1\n", False), ("other.eeg", bytes(200), False)):
            (self.folder / name).write_bytes(content)
            kind = self.tool("gio", "info", "-a", "standard::content-type",
                             self.folder / name).split()[-1]
            self.assertEqual(f"{kind}={APP_ID}.desktop" in offered, is_ours, f"{name} is {kind}")


class Shell(DesktopCase):
    def man(self, name):
        return self.tool("groff", "-man", "-ww", "-Tutf8", "-P-cbou", "-rLL=200n",
                         BUILT / "man" / f"{name}.1")

    def complete(self, *words):
        script = ('source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); '
                  '_galvo_complete "$1" "${@: -1}" "${@: -2:1}"; echo "${COMPREPLY[@]}"')
        return self.tool("bash", "-c", script, DESKTOP / "completion.bash", *words).split()

    def test_man_pages(self):
        page = self.man("galvo-cli")
        for name in self.commands():
            self.assertIn(f"\n   {name}\n       galvo-cli {name}", page)
        self.assertIn("-o, --output=FILE", page)
        self.assertIn("--montage=M", self.man("galvo"))

    def test_completion(self):
        self.assertEqual(self.complete(CLI, ""), self.commands() + ["--help", "--version"])
        self.assertEqual(self.complete(CLI, "export", "a.edf", "--an"), ["--anonymize"])
        self.assertEqual(self.complete(CLI, "export", "--ou"), ["--output"])
        self.assertEqual(self.complete(CLI, "export", "a"), [])
        self.assertEqual(self.complete(CLI.with_name("galvo"), "--mo"), ["--montage"])
        drivers = [path.name.removesuffix("-driver.c") for path in SOURCE.glob("src/**/*-driver.c")]
        sources = self.complete(CLI, "record", "--source", "")
        self.assertCountEqual([source.rstrip(":") for source in sources], drivers)


class Manual(DesktopCase):
    def links(self, page):
        text = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(), flags=re.S)
        return [link for link in re.findall(r"\]\(([^)]+)\)", text) if "://" not in link]

    def test_links_lead_to_pages_headings_and_pictures_of_the_manual(self):
        broken = []
        for page in DOCS.glob("*.md"):
            for link in self.links(page):
                name, _, anchor = link.partition("#")
                target = DOCS / name if name else page
                if name.startswith("..") or not target.is_file():
                    broken.append(f"{page.name}: {link}")
                elif anchor:
                    headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.M)
                    if anchor not in (re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings):
                        broken.append(f"{page.name}: {link}")
        self.assertEqual(broken, [])

    def test_the_contents_list_every_page(self):
        self.assertCountEqual(self.links(DOCS / "README.md") + ["README.md"],
                              [page.name for page in DOCS.glob("*.md")])

    def test_every_picture_is_shown(self):
        shown = {link for page in DOCS.glob("*.md") for link in self.links(page) if ".png" in link}
        self.assertCountEqual(shown, [f"images/{path.name}" for path in DOCS.glob("images/*")])

    def test_every_command_is_in_the_manual(self):
        page = (DOCS / "command-line.md").read_text()
        self.assertEqual([name for name in self.commands() if f"`{name}`" not in page], [])
