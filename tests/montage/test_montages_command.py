"""The montage library and the VIEW options, from the command line."""

import csv

import numpy as np

from support.case import Case
from support.sampled import save_bdf


class MontagesCommand(Case):
    def setUp(self):
        super().setUp()
        ramp = np.arange(100.0)
        save_bdf(self.folder / "in.bdf", 100, {"EEG FP1-REF": ramp, "F7": 3 * ramp, "T3": 10 * ramp})

    def export(self, *view, status=0):
        return self.cli("export", "in.bdf", "-o", "out.csv", "--force", *view, status=status)

    def test_imported_montage_derives_by_name(self):
        (self.folder / "ward.montage").write_text("name: Ward 3\r\nfp1-f7-t7\r\n", "utf-16")
        self.assertEqual(self.cli("montages", "--import", "ward.montage").stdout, "Ward 3\n")
        self.export("--montage", "ward 3")
        rows = list(csv.reader((self.folder / "out.csv").read_text().splitlines()))
        self.assertEqual(rows[0][1:], ["Fp1-F7", "F7-T7"])
        self.assertEqual([float(cell) for cell in rows[11]], [0.1, -20, -70])

    def test_faulty_file_names_its_line(self):
        before = self.cli_json("montages")
        self.assertEqual((len(before["slots"]), before["slots"][0]), (11, "LB-18.3"))
        (self.folder / "bad.montage").write_text("Fp1-F7\nF7--T7\n")
        self.assertIn("bad.montage, line 2",
                      self.cli("montages", "--import", "bad.montage", status=1).stderr)
        self.assertIn("line 2", self.export("--montage", "bad.montage", status=1).stderr)
        self.assertEqual(self.cli_json("montages"), before)

    def test_export_keeps_an_existing_file(self):
        self.cli("montages", "--export", "tb-18.1", "-o", "out.montage")
        self.cli("montages", "--export", "Average", "-o", "out.montage", status=1)
        self.assertIn("\nF7-Fp1\nFp1-Fp2\n", (self.folder / "out.montage").read_text())

    def test_wrong_controls_are_usage_errors(self):
        for view in (["--lff", "-1"], ["--hff", "nan"], ["--sensitivity", "0"],
                     ["--lff", "30", "--hff", "1,5"], ["--speed", "30", "--page", "10"]):
            with self.subTest(view):
                self.assertIn(view[0], self.export(*view, status=2).stderr)
