"""A tour of the window as a screen reader sees it, and the manual inside it."""

import re

from support.gui import WindowCase

# GTK 4.8 gives a widget that has no name the name of its type.
TYPE_NAME = re.compile(r"(Gtk|Adw|Galvo)[A-Z]\w*")
CONTAINERS = ("group", "list", "")
LIBADWAITA_S_OWN = (("Preferences", "search box"), ("Preferences", "tab"))


def has_name(node):
    return node.name.strip() and not TYPE_NAME.fullmatch(node.name)


def is_row(node):
    """A screen reader speaks a row of a list by the texts inside it."""
    return node.role == "list item" or node.name == "GtkListItemWidget"


def describe(node):
    return f"{describe(node.parent)}/{node.name}" if node else ""


class Tour(WindowCase):
    def setUp(self):
        super().setUp()
        self.nameless = []
        self.seen = set()

    def inspect(self, sign):
        """Waits until the text `sign` shows, and notes the controls that have no name."""
        def read():
            nodes = self.window.accessibles()
            return any(sign in node.name for node in nodes) and nodes

        nodes = self.window.wait_until(read, lambda: f"“{sign}” among {self.window.texts()}")
        spoken = {node.address for node in nodes if has_name(node)}
        for node in reversed(nodes):
            if node.address in spoken and node.parent and (not node.parent.focusable
                                                           or is_row(node.parent)):
                spoken.add(node.parent.address)

        for node in nodes:
            if node.focusable and node.role not in CONTAINERS and node.address not in self.seen:
                self.seen.add(node.address)
                if node.address not in spoken and (sign, node.role) not in LIBADWAITA_S_OWN:
                    self.nameless.append(f"at “{sign}”: {node.role} {describe(node)}")

    def wait_for_window(self, title):
        self.window.wait_until(
            lambda: self.window.xdotool("getactivewindow", "getwindowname").strip() == title,
            f"the window “{title}”")

    def visit(self, keys, sign):
        self.window.press(*keys.split())
        self.inspect(sign)

    def visit_dialog(self, key, title):
        self.window.press(key)
        self.wait_for_window(title)
        self.inspect(title)
        self.window.press("Escape")
        self.wait_for_window("Galvo")

    def read_the_manual(self):
        window = self.window
        window.press("F1")
        self.wait_for_window("Galvo Manual")
        self.inspect("What to know before you connect a person")
        window.type("DIAGNOSE encrypts\n")
        self.inspect("It is not a certified medical device. No authority")
        window.press("Tab", "Return")
        self.inspect("No driver has yet met real hardware.")
        window.press("alt+Left")
        window.wait_for_text("It is not a stimulator.")
        window.press("Escape")
        self.wait_for_window("Galvo")

    def test_every_control_has_a_name(self):
        settings = self.folder / "config" / "galvo" / "settings.ini"
        settings.parent.mkdir(parents=True)
        settings.write_text("[connect]\nrecent-sources=['sim:electrodes=21,rate=128,speed=2']\n")
        self.window = window = self.start(env={"GALVO_AUDIO_SINK": "fakesink"})
        self.inspect("Try the Simulator")
        self.read_the_manual()
        self.visit_dialog("ctrl+comma", "Preferences")
        self.visit("ctrl+l", "New Patient")
        self.visit_dialog("alt+n", "New Patient")
        window.press("ctrl+n")
        self.wait_for_window("Connect an Amplifier")
        self.inspect("Connect an Amplifier")
        self.visit("Return", "Not recording")
        self.wait_for_window("Galvo")

        self.visit("F7 r", "Hyperventilation")
        self.visit("Escape i", "Impedance")
        self.visit("Escape b", "Self Test")
        self.visit("Escape S", "Sensitivity")
        self.visit("Escape ctrl+t", "Start Training")
        self.visit("ctrl+k", "Start Afresh")
        self.visit("ctrl+j", "Sites in use")
        self.visit("ctrl+j m", "Text of the marker")
        self.visit("Return F8", "BDF+C")
        self.visit("Escape ctrl+f", "Search the events")
        self.visit("Escape e", "Grid 1")
        self.visit("Escape t ctrl+2 d", "Peak to peak")
        self.visit("Escape ctrl+2 ctrl+i", "Technologist")
        self.visit("Escape ctrl+r", "Impression")
        window.press("Escape")
        self.visit_dialog("ctrl+e", "Export")
        self.visit_dialog("ctrl+p", "Print Preview")
        self.visit("ctrl+m", "Circumferential")

        self.assertEqual(len(self.nameless), 0, "\n".join(self.nameless))
        self.assertGreater(len(self.seen), 200)
