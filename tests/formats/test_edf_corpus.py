"""Real EDF and BDF files, judged by MNE where it reads them and by their own bytes elsewhere."""

import mne
import numpy as np
from numpy.testing import assert_allclose

from formats.edf_maker import read_counts, read_csv
from support.case import SHARED, Case, needs_corpus

CORPUS = SHARED / "corpus"
BEYOND_MNE = {"damaged_header_one_byte_short", "damaged_text_transcoded",
              "edfize_no_records_bad_date", "sleepedf_hypnogram_only", "edfreader_plus_d"}
COMPARED_S = 2


def read_with_mne(path, **options):
    reader = mne.io.read_raw_bdf if path.suffix == ".bdf" else mne.io.read_raw_edf
    return reader(path, preload=True, verbose="error", **options)


@needs_corpus
class Corpus(Case):
    def compare(self, path):
        raw = read_with_mne(path)
        info = self.cli_json("info", path)
        rate = raw.info["sfreq"]
        self.assertEqual(len(info["signals"]), len(raw.ch_names))
        self.assertAlmostEqual(info["duration"], raw.n_times / rate)

        # MNE leaves out what lies at the very end, and makes no annotations of triggers.
        ours = [(one["text"], one["onset"]) for one in info["annotations"]
                if one["onset"] < info["duration"] and not one["text"].startswith("Trigger ")]
        theirs = list(zip(raw.annotations.description, raw.annotations.onset))
        self.assertEqual(sorted(text for text, _ in ours), sorted(text for text, _ in theirs))
        assert_allclose([at for _, at in sorted(ours)], [at for _, at in sorted(theirs)], atol=1e-5)

        start = max(int(info["duration"]) - COMPARED_S, 0)
        self.cli("export", path, "-o", "out.csv", "--force", "--start", start)
        columns = read_csv(self.folder / "out.csv")[1][1:]
        expected = raw.get_data(start=round(start * rate))
        for index, one in enumerate(info["signals"]):
            if one["label"] == "Status":
                assert_allclose(columns[index] % 65536, expected[index] % 65536)
            elif one["rate"] == rate:
                factor = 1e6 if one["unit"] in ("uV", "mV", "V") else 1
                assert_allclose(columns[index], expected[index] * factor, rtol=0, atol=0.002)

    def test_values_times_and_annotations_equal_mnes(self):
        for path in sorted(CORPUS.glob("[be]df/*")):
            if path.stem not in BEYOND_MNE:
                with self.subTest(path.name):
                    self.compare(path)

    def test_derived_channels_equal_mnes(self):
        path = CORPUS / "edf" / "epviz_clinical_demo.edf"
        raw = read_with_mne(path)
        by_name = dict(zip(map(str.upper, raw.ch_names), raw.get_data() * 1e6))
        self.cli("export", path, "-o", "out.csv", "--montage", "Fp1-F7,T7-P7,Cz-A1+A2")
        assert_allclose(read_csv(self.folder / "out.csv")[1][1:],
                        [by_name["FP1"] - by_name["F7"], by_name["T3"] - by_name["T5"],
                         by_name["CZ"] - (by_name["A1"] + by_name["A2"]) / 2], rtol=0, atol=0.002)

    def test_mixed_rates_keep_their_counts(self):
        for name in ["bdf/pyedflib_mixed_rates_2s.bdf", "edf/sleepedf_short_psg.edf",
                     "edf/mne_uneven_rates.edf", "edf/mne_fractional_record.edf"]:
            copy = self.folder / f"copy{name[-4:]}"
            self.cli("export", CORPUS / name, "-o", copy, "--force")
            for ours, theirs in zip(read_counts(copy), read_counts(CORPUS / name), strict=True):
                self.assertTrue(np.array_equal(ours, theirs), name)

    def test_triggers_equal_mnes_events(self):
        path = CORPUS / "bdf" / "mne_status_channel.bdf"
        events = mne.find_events(read_with_mne(path), shortest_event=1, verbose="error")
        self.assertEqual(
            [(round(one["onset"] * 500), one["text"])
             for one in self.cli_json("info", path)["annotations"]],
            [(sample, f"Trigger {code}") for sample, _, code in events])

    def test_files_that_other_readers_get_wrong(self):
        for name, signals, duration, annotations, warns in [
                ("damaged_header_one_byte_short", 10, 1, 0, True),
                ("damaged_text_transcoded", 64, 61, 1, True),
                ("edfize_no_records_bad_date", 14, 0, 0, True),
                ("sleepedf_hypnogram_only", 0, 0, 154, False),
                ("edfreader_plus_d", 11, 20, 1, False)]:
            with self.subTest(name):
                info = self.cli_json("info", CORPUS / "edf" / f"{name}.edf")
                self.assertEqual((len(info["signals"]), info["duration"], len(info["annotations"]),
                                  bool(info["warnings"])), (signals, duration, annotations, warns))
