"""The stream's filters, sample by sample against SciPy's."""

import subprocess

import numpy as np
from scipy import signal

from support.case import BUILD, Case
from support.sampled import save_bdf


class Filters(Case):
    def read(self, rate, lff, hff, notch):
        noise = np.random.default_rng(1).normal(0, 50, (2, 8 * rate))
        path = self.folder / "noise.bdf"
        stored = save_bdf(path, rate, {"C3": noise[0] + 9e5, "C4": noise[1]})
        output = subprocess.run(
            [BUILD / "tests" / "tool-stream", path, "C3-C4", str(lff), str(hff), str(notch)],
            env=self.env, capture_output=True, check=True).stdout
        return stored["C3"] - stored["C4"], np.frombuffer(output)

    def test_band_equals_butterworth(self):
        for rate, lff, hff in [(200, 1, 70), (700, 0.16, 15), (2048, 5, 100)]:
            raw, filtered = self.read(rate, lff, hff, 0)
            sections = np.vstack([signal.butter(1, lff, "high", fs=rate, output="sos"),
                                  signal.butter(2, hff, "low", fs=rate, output="sos")])
            expected, _ = signal.sosfilt(sections, raw, zi=signal.sosfilt_zi(sections) * raw[0])
            np.testing.assert_allclose(filtered, expected, rtol=0, atol=1e-5)

    def test_notch_equals_band_stop(self):
        rate, mains = 500, 60
        raw, filtered = self.read(rate, 0, 0, mains)
        # The edges that lie 8.5% of the centre apart, and evenly about it once they are warped.
        half = np.pi * 0.085 * mains / rate
        middle = np.arccos(np.cos(2 * np.pi * mains / rate) * np.cos(half))
        sections = signal.butter(2, np.array([middle - half, middle + half]) / np.pi, "stop",
                                 output="sos")
        np.testing.assert_allclose(filtered, signal.sosfilt(sections, raw - raw[0]) + raw[0],
                                   rtol=0, atol=1e-5)
