"""galvo-cli impedance, self-test and watch."""

import mne
import numpy as np

from support.case import SHARED, Case, needs_corpus

LAMPS = [0, 1e3, 3e3, 5e3, 7e3, 10e3, 15e3, 20e3, 50e3, 100e3]
SITES = "Fp1 Fp2 F3 F4 C3 C4 P3 P4 O1 O2 F7 F8 T3 T4".split()


def poor(report):
    """The worst-lasting fault of each electrode that had one."""
    faults = ["bridged", "mains", "offset", "flat", "railed"]
    return {entry["name"]: max(faults, key=entry["seconds"].get)
            for entry in report["electrodes"] if entry["first_poor"] is not None}


class Impedance(Case):
    def test_within_tolerance_under_hum_and_offset(self):
        ohms = np.geomspace(1e3, 1e5, len(SITES)).round()
        for seed, surroundings in enumerate(["", "hum=100,mains=49.8,offset=20,",
                                             "hum=100,mains=60,offset=900,range=1000,rate=256,",
                                             "eyes=open,rate=128,"]):
            wanted = np.random.default_rng(seed).permutation(ohms)
            keys = ",".join(f"z.{site}={value:.0f}" for site, value in zip(SITES, wanted))
            result = self.cli_json("impedance", "--source", f"sim:speed=8,seed={seed},electrodes=14,"
                                   f"{surroundings}z.GND=8000,{keys}")
            self.assertTrue(result["simulated"])
            self.assertEqual(len(result["electrodes"]), len(SITES))
            for entry, value in zip([*result["electrodes"], result["ground"]], [*wanted, 8000]):
                self.assertAlmostEqual(entry["ohms"], value, delta=0.05 * value + 300,
                                       msg=f"{surroundings} {entry}")
                self.assertEqual(entry["lamps"], sum(entry["ohms"] >= lamp for lamp in LAMPS))

    def test_text_names_what_is_high(self):
        text = self.cli("impedance", "--source", "sim:speed=8,electrodes=4,z.F3=12000",
                        "--limit", 10000).stdout
        self.assertIn("Simulated", text)
        self.assertRegex(text, r"F3 +######\.\.\.\.  12(\.1)? kΩ")
        self.assertIn("Above 10 kΩ: F3.", text)

    def test_a_source_that_cannot_says_why(self):
        self.cli("record", "--source", "sim:unpaced=1,electrodes=2", "--seconds", 2, "-o", "a.bdf")
        for command in "impedance", "self-test":
            done = self.cli(command, "--source", "replay:a.bdf", status=1)
            self.assertEqual(done.stdout, "")
            self.assertEqual(len(done.stderr.splitlines()), 1)


class SelfTest(Case):
    def test_healthy(self):
        result = self.cli_json("self-test", "--source", "sim:speed=8,electrodes=4,gain.F3=0.97")
        self.assertEqual((result["ok"], result["message"]), (True, "All systems OK"))
        np.testing.assert_allclose([channel["scale"] for channel in result["channels"]],
                                   [1, 1, 1 / 0.97, 1], atol=0.002)

    def test_failure_names_the_part(self):
        done = self.cli("self-test", "--source", "sim:speed=8,electrodes=4,gain.F3=0.8", status=1)
        self.assertIn("Gain (F3)", done.stderr.splitlines()[-1])


class Watch(Case):
    def watch(self, keys, seconds):
        self.cli("record", "--source", f"sim:unpaced=1,{keys}", "--seconds", seconds, "-o", "a.bdf",
                 "--force")
        return self.cli_json("watch", "a.bdf")

    def test_healthy_has_no_alarm(self):
        report = self.watch("hum=20,rate=256", 40)
        self.assertEqual((len(report["electrodes"]), poor(report)), (36, {}))

    def test_names_the_few_of_256(self):
        report = self.watch("electrodes=256,rate=256,mains=60,loose=F3+ECG,z.CCP3h=90000,gain.O2=0,"
                            "offset.T8=100,bridge=C1+Cz", 6)
        self.assertEqual(poor(report), {"F3": "mains", "ECG": "mains", "CCP3h": "mains", "O2": "flat",
                                        "T8": "railed", "C1": "bridged", "Cz": "bridged"})
        self.assertIn("C1, from 0:00: bridged (Cz) 6 s", self.cli("watch", "a.bdf").stdout)

    @needs_corpus
    def test_real_eeg_has_no_false_alarm(self):
        for name in "eegmmidb_S001R02_eyes_closed.edf", "mne_biosemi_139ch.edf":
            self.assertEqual(poor(self.cli_json("watch", SHARED / "corpus" / "edf" / name)), {})

    @needs_corpus
    def test_hum_agrees_with_mne(self):
        path = SHARED / "corpus" / "edf" / "epviz_clinical_demo.edf"
        report = self.cli_json("watch", path)
        self.assertEqual(poor(report), {"Fpz": "mains"})

        spectrum = mne.io.read_raw_edf(path, verbose="error").compute_psd(
            fmin=59, fmax=61, picks="Fpz", n_fft=400, verbose="error")
        peak_uv = 1e6 * np.sqrt(2 * spectrum.get_data().sum() * np.diff(spectrum.freqs)[0])
        measured = next(e["highest_mains"] for e in report["electrodes"] if e["name"] == "Fpz")
        self.assertAlmostEqual(measured, peak_uv, delta=0.15 * peak_uv)
