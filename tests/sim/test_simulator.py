"""The simulator's signals, judged with SciPy."""

import subprocess

import numpy as np
from scipy import signal

from support.case import BUILD, Case


def simulate(keys, seconds):
    """Each input's samples in µV, by label."""
    raw = subprocess.run([BUILD / "tests" / "tool-sim-dump", f"sim:{keys}", str(seconds)],
                         capture_output=True, check=True).stdout
    head, samples = raw.split(b"\n", 1)
    labels = head.decode().split()
    rows = np.frombuffer(samples, np.float32).reshape(-1, len(labels)).T.astype(float)
    return dict(zip(labels, rows))


def band_power(samples, low, high, rate=700):
    frequencies, density = signal.welch(samples, rate, nperseg=2 * rate)
    return density[(frequencies >= low) & (frequencies <= high)].sum() / 2


class Test(Case):
    def test_default_is_36_electrodes_at_700_hz(self):
        inputs = simulate("unpaced=1", 1)
        self.assertEqual(len(inputs), 36)
        self.assertEqual(len(inputs["Cz"]), 700)
        sites = "Fp1 Fp2 F7 F3 Fz F4 F8 T7 C3 Cz C4 T8 P7 P3 Pz P4 P8 O1 O2 A1 A2 ECG".split()
        self.assertLessEqual(set(sites), set(inputs))

    def test_256_electrodes_have_names_of_their_own(self):
        self.assertEqual(len(simulate("unpaced=1,electrodes=256,rate=50000", 0.01)), 256)

    def test_seed_alone_decides_the_samples(self):
        first = simulate("electrodes=4,seed=7,unpaced=1", 2)["F3"]
        np.testing.assert_array_equal(first, simulate("electrodes=4,seed=7,speed=20", 2)["F3"])
        other = simulate("electrodes=4,seed=8,unpaced=1", 2)["F3"]
        self.assertGreater(np.std(first - other), 3)

    def test_alpha_is_posterior_and_blocked_by_open_eyes(self):
        closed = simulate("unpaced=1,electrodes=10,eyes=closed", 30)
        opened = simulate("unpaced=1,electrodes=10,eyes=open", 30)
        frequencies, density = signal.welch(closed["O1"], 700, nperseg=1400)
        self.assertAlmostEqual(frequencies[density.argmax()], 10, delta=0.5)
        alpha = band_power(closed["O1"], 8, 13)
        self.assertTrue(10 < np.sqrt(alpha) < 35)
        self.assertGreater(alpha, 8 * band_power(closed["Fp1"], 8, 13))
        self.assertGreater(alpha, 5 * band_power(opened["O1"], 8, 13))
        self.assertGreater(band_power(opened["C3"], 1, 4), 4 * band_power(opened["C3"], 31, 45))

        blinks = signal.detrend(opened["Fp1"])
        self.assertGreater(len(signal.find_peaks(blinks, 60, distance=350)[0]), 8)
        self.assertGreater(np.corrcoef(opened["Fp1"], opened["Fp2"])[0, 1], 0.8)

    def test_heart_and_muscle(self):
        inputs = simulate("unpaced=1,electrodes=22", 20)
        beats, _ = signal.find_peaks(abs(signal.detrend(inputs["ECG"])), 500, distance=200)
        self.assertAlmostEqual(60 * 700 / np.diff(beats).mean(), 68, delta=4)
        self.assertGreater(band_power(inputs["T7"], 70, 200), 5 * band_power(inputs["Cz"], 70, 200))

    def test_hum_follows_impedance(self):
        inputs = simulate("unpaced=1,electrodes=14,mains=60,hum=10,z.t3=50000,Z.FP1=25000", 6)
        self.assertAlmostEqual(np.sqrt(2 * band_power(inputs["T7"], 59, 61)), 100, delta=2)
        self.assertAlmostEqual(np.sqrt(2 * band_power(inputs["Fp1"], 59, 61)), 50, delta=2)

    def test_offset_of_900_mv_needs_the_range(self):
        keys = "unpaced=1,electrodes=1,offset.Fp1=900"
        self.assertAlmostEqual(simulate(keys + ",range=1000", 1)["Fp1"].mean(), 9e5, delta=100)
        self.assertEqual(set(simulate(keys, 1)["Fp1"]), {32000})

    def test_wrong_keys_are_named(self):
        for keys, named in [("z.Q9=5", "Q9"), ("electrodes=257", "electrodes"), ("rate=0", "rate"),
                            ("colour=red", "colour"), ("z.F3=-1", "z.F3"), ("bridge=F3", "bridge"),
                            ("patient=cat", "cat"), ("battery=half", "battery")]:
            with self.subTest(keys):
                done = self.cli("impedance", "--source", f"sim:{keys}", status=2)
                self.assertIn(named.lower(), done.stderr.lower())
