"""The trends strip and the Measure panel in the real window."""

import numpy as np

from support.gui import WindowCase
from support.sampled import save_bdf

RATE = 128
SITES = "Fp1 Fp2 F7 F3 Fz F4 F8 T7 C3 Cz C4 T8 P7 P3 Pz P4 P8 O1 O2".split()


class Reading(WindowCase):
    def test_trends_lead_to_a_rhythm_that_is_then_measured(self):
        time = np.arange(120 * RATE) / RATE
        signals = {site: 0 * time for site in SITES}
        signals["F7"] = 50 * np.sin(2 * np.pi * 6 * time) * (time >= 60)
        save_bdf(self.folder / "rhythm.bdf", RATE, signals)
        window = self.start("rhythm.bdf")
        window.wait_for_text("of 2:00")

        window.press("t")
        window.wait_for_text("Left: aEEG 0–0 µV, α/δ –, suppression 100%")
        window.press("y", *["shift+Right"] * 4)
        # Two of the eight left channels hold F7, and each reads 50 µV * 4 / π.
        window.wait_for_text("Left: aEEG 16–16 µV")
        window.wait_for_text("suppression 75%")
        window.wait_for_text("Asymmetry -100%")

        window.press("Escape", "d")
        window.wait_for_text("Theta 100%")
        self.assertLessEqual({"Fp1-F7", "6 Hz", "34.9 µV"}, set(window.texts()))
        window.press("w", "w")
        window.wait_for_text("Power at 4–8 Hz")
        # Half of 50², less the average's share of a nineteenth and what the LFF takes.
        window.wait_for_text("highest F7 1093 µV²")

        window.press("Escape", "shift+Right")
        window.wait_for_text("The selection from")
        window.click(150, 560)
        window.wait_for_text("0:00 of 2:00")
