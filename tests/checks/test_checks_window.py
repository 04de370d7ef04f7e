"""The checks in the real window, by keys alone."""

import json

from support.gui import WindowCase


class Test(WindowCase):
    def results(self, window, kind):
        rows = window.wait_until(lambda: window.query("SELECT json FROM result WHERE kind = ?", kind),
                                 f"a stored {kind}")
        return [json.loads(text) for text, in rows]

    def test_checks_before_and_during_a_run_and_in_review(self):
        window = self.start("--source", "sim:electrodes=10,rate=256,speed=3,loose=F3,z.C4=8000,"
                                        "gain.O1=0.9")
        window.wait_for_text("Poor electrode connection: F3.")

        window.press("shift+i")
        window.wait_for_text("Above 5 kΩ: F3, C4.")
        ohms = {entry["name"]: entry["ohms"]
                for entry in self.results(window, "impedance")[0]["electrodes"]}
        self.assertAlmostEqual(ohms["C4"], 8000, delta=700)

        window.press("ctrl+u")
        self.assertEqual(self.results(window, "self-test")[0]["message"],
                         "Self test failed: Gain (O1)")
        window.press("F6")
        self.results(window, "calibration")
        window.wait_for_text("50 µV step: O1 strays.")

        window.press("F7", "i")
        window.wait_for_text("Impedance is locked out during a run.")
        window.press("u")
        window.wait_for_text("Open lead: F3. Reattach it.")
        self.assertLessEqual({("Open-lead test",), ("Open lead: F3",)},
                             set(window.query("SELECT text FROM annotation")))

        window.press("F8")
        window.wait_for_text("on the simulator")
        window.wait_for_text("Tests need a connected amplifier.")
        window.wait_for_text("Above 5 kΩ: F3, C4.")
