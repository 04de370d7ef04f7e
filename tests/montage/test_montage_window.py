"""Builds a montage in the real window by keys alone, and finds it again after a restart."""

from support.gui import WindowCase

CHAINS = ("fp1 f7 t3 t5 o1", "fp2 f8 t4 t6 o2", "fp1 f3 c3 p3 o1", "fp2 f4 c4 p4 o2", "fz cz pz")


def enter(window, *lines):
    window.type("\n".join(lines) + "\n")


class MontageWindow(WindowCase):
    def test_build_override_save_and_restart(self):
        window = self.start("--source", "sim:rate=200")
        window.wait_for_text("Montage: LB-18.3")
        window.press("E")
        window.wait_for_text("Type a chain")
        enter(window, *CHAINS)
        window.wait_for_text("Channel 18 of 18")
        window.press("ctrl+s")
        enter(window, "Ward <3>")
        window.wait_for_text("Montage: Ward <3>")
        window.press("alt+9")

        enter(window, "#2", "c3", "av\t", "")
        window.wait_for_text("Grid 2: AVG, overridden")
        enter(window, "o1")
        window.wait_for_text("Locked. Choose a channel")
        window.wait_for_text("C3: Grid 1")
        window.press("alt+x")
        window.wait_for_text("Grid 1: F7")
        window.press("ctrl+z", "alt+m")
        window.wait_for_text("Grid 1: C3, overridden")
        window.press("ctrl+s", "Return")
        window.wait_until(lambda: window.query("SELECT 1 FROM montage WHERE text LIKE ?",
                                               "%\nFp1-F7\nC3-AVG muscle-filter=on\nT3-T5\n%"),
                          "the saved override")
        window.quit()

        window = self.start("--source", "sim:rate=200")
        window.wait_for_text("Montage: LB-18.3")
        window.press("9", "e")
        window.wait_for_text("Montage: Ward <3>")
        window.press("Down", "Down")
        window.wait_for_text("Channel 2 of 19")
        self.assertIn("Grid 2: AVG", window.texts())
