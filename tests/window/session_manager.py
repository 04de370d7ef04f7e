"""Stands in for GNOME's session manager, and writes what it is asked to inhibit to a file."""

import pathlib
import sys

from gi.repository import Gio, GLib

NAME = "org.gnome.SessionManager"
INTERFACE = f"""<node><interface name="{NAME}"><method name="Inhibit">
  <arg type="s"/><arg type="u"/><arg type="s"/><arg type="u"/><arg type="u" direction="out"/>
</method></interface></node>"""


def on_call(bus, sender, path, interface, method, arguments, invocation):
    pathlib.Path(sys.argv[1]).write_text(str(arguments[3]))
    invocation.return_value(GLib.Variant("(u)", (1,)))


session_bus = Gio.bus_get_sync(Gio.BusType.SESSION)
session_bus.register_object("/org/gnome/SessionManager",
                            Gio.DBusNodeInfo.new_for_xml(INTERFACE).interfaces[0], on_call)
Gio.bus_own_name_on_connection(session_bus, NAME, 0, lambda *_: print("ready", flush=True), None)
GLib.MainLoop().run()
