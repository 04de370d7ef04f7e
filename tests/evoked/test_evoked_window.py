"""The Evoked page, in the real window."""

import json

from support.gui import WindowCase


class EvokedPage(WindowCase):
    def test_from_live_sweeps_to_a_stored_and_printed_result(self):
        window = self.start("--source", "sim:patient=nerve,rate=10000,stimuli=9.7")
        window.wait_for_text("10000 Hz")
        window.press("F7", "ctrl+k")
        window.wait_for_text("by a fitted filter")
        window.wait_for_text("Probably differential direct")

        window.press("F8")
        window.wait_for_text_to_go("Start Afresh")
        window.press("ctrl+k")
        window.wait_for_text("Onset latency")
        results = "SELECT json FROM result WHERE kind = 'evoked' ORDER BY id"
        window.press("ctrl+s", "Right", "Right", "ctrl+s")
        window.wait_until(lambda: len(window.query(results)) == 2, "two results")
        found, moved = (json.loads(text) for (text,) in window.query(results))
        self.assertAlmostEqual(found["amplitude_uv"], 100, delta=15)
        self.assertAlmostEqual(moved["onset_ms"] - found["onset_ms"], 0.2)
        self.assertEqual(moved["settings"]["onset_ms"], moved["onset_ms"])

        window.press("ctrl+p")
        window.wait_for_text("Save as PDF")
