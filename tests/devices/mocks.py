"""Amplifiers that do not exist, written from their protocols, and a test case that records them."""

import contextlib
import os
import select
import signal
import socket
import struct
import subprocess
import threading
import time
import tty

import mne
import numpy as np

from support.case import CLI, Case

RDA_GUID = bytes.fromhex("8E45584396C9864CAF4A98BBF6C91450")


def wait_until(moment):
    time.sleep(max(0, moment - time.monotonic()))


def to_24_bits(counts, order):
    words = np.asarray(counts).astype("<i4").reshape(-1, 1).view(np.uint8)[:, :3]
    return (words if order == "little" else words[:, ::-1]).tobytes()


class Server:
    """Listens on the loopback, and gives each client in turn to `serve(connection, number)`."""

    def __init__(self, serve):
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.address = "127.0.0.1:%d" % self.listener.getsockname()[1]
        self.thread = threading.Thread(target=self._accept, args=(serve,))
        self.closing = False

    def _accept(self, serve):
        number = 0
        while not self.closing:
            if select.select([self.listener], [], [], 0.05)[0]:
                with self.listener.accept()[0] as connection, contextlib.suppress(OSError):
                    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    number += 1
                    serve(connection, number)

    def __enter__(self):
        self.thread.start()
        return self

    def __exit__(self, *failure):
        self.closing = True
        self.thread.join()
        self.listener.close()


def rda_message(kind, body=b""):
    return RDA_GUID + struct.pack("<II", 24 + len(body), kind) + body


def rda_start(names, resolutions, rate):
    head = struct.pack(f"<Id{len(names)}d", len(names), 1e6 / rate, *resolutions)
    return rda_message(1, head + b"".join(name.encode("cp1252") + b"\0" for name in names))


def rda_block(number, samples, markers=()):
    """`samples` is points by channels, of int16 or float32; a marker is (position, points, text)."""
    body = struct.pack("<III", number, len(samples), len(markers)) + samples.tobytes()
    for position, points, text in markers:
        texts = text.replace("/", "\0").encode() + b"\0"
        body += struct.pack("<IIIi", 16 + len(texts), position, points, -1) + texts
    return rda_message(2 if samples.dtype == np.int16 else 4, body)


class Cyton:
    """A Cyton behind its dongle, on a pseudo-terminal that the link `path` leads to.

    Channel n carries a ramp of n µV a conversion, which starts again every 2500. `spoil(number,
    packet)` may change each packet on its way."""

    GAINS = [1, 2, 4, 6, 8, 12, 24]
    LETTERS = "12345678QWERTYUI"
    STEPS = {"-": (1875, 256), "=": (1875, 128), "[": (3750, 256), "]": (3750, 128), "0": (0, 2)}

    def __init__(self, path, daisy=False, ohms=None, spoil=None, board_on=True, old=False):
        self.path, self.has_daisy, self.ohms, self.board_on = path, daisy, ohms, board_on
        self.spoil = spoil or (lambda number, packet: packet)
        self.old = old  # firmware 1, which confirms no setting
        self.commands, self.heard = [], ""
        self.streaming = self.closing = False
        self.started = self.conversion = self.counter = None
        self.thread = threading.Thread(target=self._run)
        self._set_defaults()
        self.daisy = daisy
        self._plug_in()

    def __enter__(self):
        self.thread.start()
        return self

    def __exit__(self, *failure):
        self.closing = True
        self.thread.join()
        self._pull_out()

    def _plug_in(self):
        self.master, self.slave = os.openpty()
        tty.setraw(self.slave)
        os.set_blocking(self.master, False)
        os.symlink(os.ttyname(self.slave), self.path)

    def _pull_out(self):
        os.unlink(self.path)
        os.close(self.master)
        os.close(self.slave)

    def replug(self, seconds):
        """For `spoil` to call."""
        self._pull_out()
        self.streaming = False
        time.sleep(seconds)
        self._plug_in()

    def _set_defaults(self):
        self.gains, self.lead_off, self.step = np.full(16, 24), np.zeros(16), None

    def _write(self, data):
        with contextlib.suppress(BlockingIOError):
            os.write(self.master, data)

    def _convert(self, number):
        if self.step is not None:
            level, period = self.step
            return np.full(16, level if number % period < period / 2 else -level)
        if self.ohms is None:
            return np.arange(1, 17) * (number % 2500)
        volts = self.lead_off * 6e-9 * (np.resize(self.ohms, 16) + 2200)
        return 20000 + volts * 1e6 * np.sin(2 * np.pi * number / 8)

    def _make_packet(self):
        microvolts = self._convert(self.conversion)
        if self.daisy:
            microvolts = (microvolts + self._convert(self.conversion - 1)) / 2
        counts = np.round(microvolts * self.gains * (2**23 - 1) / 4.5e6)
        half = counts[8:] if self.daisy and self.counter % 2 == 0 else counts[:8]
        return bytes([0xA0, self.counter % 256]) + to_24_bits(half, "big") + bytes(6) + b"\xC0"

    def _obey(self, command):
        """The reply, if there is one."""
        if command == "v":
            self._set_defaults()
            self.daisy = self.has_daisy
            return ("OpenBCI V3 8-16 channel\nOn Board ADS1299 Device ID: 0x3E\n"
                    + "On Daisy ADS1299 Device ID: 0x3E\n" * self.daisy
                    + "LIS3DH Device ID: 0x33\n" + "Firmware: v3.1.2\n" * (not self.old))
        if command in "bs":
            self.started = self.started or time.monotonic()
            self.conversion = int((time.monotonic() - self.started) * 250) if self.counter else 0
            self.streaming = command == "b"
            if self.streaming:
                self.counter = 0
            elif self.counter is None:
                self.started = None
            return None
        if command == "c":
            self.daisy = False
            return "daisy removed"
        if command == "d":
            self._set_defaults()
            return "updating channel settings to default"
        if command in self.STEPS:
            self.step = self.STEPS[command]
            return "Success: Configured internal test signal."
        if command[0] + command[-1] == "xX":
            self.gains[self.LETTERS.index(command[1])] = self.GAINS[int(command[3])]
            return "Success: Channel set"
        if command[0] + command[-1] == "zZ":
            self.lead_off[self.LETTERS.index(command[1])] = int(command[3])
            return "Success: Lead off set"
        return "Failure: too few chars"

    def _listen(self):
        self.heard += os.read(self.master, 4096).decode()
        while len(self.heard) >= (size := {"x": 9, "z": 5}.get(self.heard[:1], 1)):
            command, self.heard = self.heard[:size], self.heard[size:]
            self.commands.append(command)
            reply = (self._obey(command) if self.board_on
                     else "Failure: Communications timeout - Device failed to poll Host")
            if reply is not None and not self.streaming and (command == "v" or not self.old):
                self._write(reply.encode() + b"$$$")

    def _run(self):
        while not self.closing or select.select([self.master], [], [], 0)[0]:
            if select.select([self.master], [], [], 0.01)[0]:
                self._listen()
            while self.streaming and self.conversion < (time.monotonic() - self.started) * 250:
                self._write(self.spoil(self.conversion, self._make_packet()))
                self.conversion += 1
                self.counter += 1


class Recorded:
    """A recording as MNE reads it, with the gaps that Galvo reports."""

    def __init__(self, path, info, warnings):
        raw = mne.io.read_raw_bdf(path, preload=True, verbose="error")
        self.rate, self.labels, self.warnings = raw.info["sfreq"], raw.ch_names, warnings
        self.info = info
        self.uv = raw.get_data()[:, :round(info["duration"] * self.rate)] * 1e6
        self.notes = [(round(note["onset"] * self.rate), note["description"])
                      for note in raw.annotations]
        self.gaps = [(round(gap["onset"] * self.rate), round(gap["duration"] * self.rate))
                     for gap in info["gaps"]]
        self.good = np.ones(self.uv.shape[1], bool)
        for first, count in self.gaps:
            self.good[first:first + count] = False


class RecordingCase(Case):
    def record(self, source, *options):
        return self.read(self.cli("record", "--source", source, "-o", "out.bdf", "--force",
                                  *options).stderr)

    def record_until(self, source, enough):
        """Records until the event `enough` is set."""
        with subprocess.Popen([CLI, "record", "--source", source, "-o", "out.bdf"], env=self.env,
                              cwd=self.folder, stderr=subprocess.PIPE, text=True) as process:
            reached = enough.wait(100)
            process.send_signal(signal.SIGINT)
            warnings = process.communicate()[1]
        self.assertEqual((reached, process.returncode), (True, 0), warnings)
        return self.read(warnings)

    def read(self, warnings=""):
        return Recorded(self.folder / "out.bdf", self.cli_json("info", "out.bdf"), warnings)

    def assert_refused(self, source, advice, status=1):
        message = self.cli("record", "--source", source, "-o", "no.bdf", "--seconds", 1,
                           status=status).stderr
        self.assertIn(advice, message)
        self.assertFalse((self.folder / "no.bdf").exists())
