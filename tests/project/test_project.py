import re
import subprocess

from formats import edf_maker as maker
from support.case import CLI, SOURCE, Case


def layers():
    listed = re.search(r"layers = \[(.*?)\]", (SOURCE / "src" / "meson.build").read_text(), re.S)
    return re.findall(r"'(\w+)'", listed[1])


class Layers(Case):
    def test_a_folder_includes_only_from_those_before_it(self):
        order = layers()
        wrong = []
        files = list((SOURCE / "src").glob("*/**/*.[ch]"))
        for path in files:
            own = path.relative_to(SOURCE / "src").parts[0]
            allowed = order[:order.index(own) + 1] if own in order else order + [own]
            wrong += [f"{path.name} includes {folder}/"
                      for folder in re.findall(r'#include "(\w+)/', path.read_text())
                      if folder not in allowed]
        self.assertGreater(len(files), 100)
        self.assertEqual(wrong, [])

    def test_the_command_line_does_not_link_gtk(self):
        libraries = subprocess.run(["ldd", CLI], capture_output=True, text=True).stdout
        self.assertIn("libglib", libraries)
        self.assertNotIn("libgtk", libraries)


class Usage(Case):
    def test_wrong_usage_exits_with_2(self):
        for args in ([], ["frobnicate"], ["info"], ["info", "a", "b"], ["export", "a"],
                     ["export", "a", "-o", "b.csv", "--lff", "fast"], ["info", "a", "--no-such"]):
            with self.subTest(args):
                self.assertEqual(self.cli(*args, status=2).stdout, "")

    def test_a_failure_is_one_line_whatever_the_name(self):
        lines = self.cli("info", "no\nsuch\x1b[31m.edf", status=1).stderr.splitlines()
        self.assertEqual(len(lines), 1)
        self.assertIn("such", lines[0])
        self.assertNotIn("\x1b", lines[0])

    def test_a_failure_names_the_file(self):
        (self.folder / "ward 3.edf").write_bytes(maker.edf([maker.signal("Fp1", [0] * 8, 8)]))
        failure = self.cli("export", "ward 3.edf", "-o", "out.csv", "--montage", "Fp1-Qz", status=1)
        self.assertRegex(failure.stderr, "ward 3.edf: .*Qz")
