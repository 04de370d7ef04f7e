#!/usr/bin/python3
"""From a key press to the last changed pixel, beside EDFbrowser where that is installed.

    benchmarks/pages.py BUILD [ELECTRODES RATE]

Both show a bipolar chain with 1-70 Hz and a 50 Hz notch, 10 s a page, on a 1920x1080 Xvfb screen.
Then Galvo records the simulator at that size with its window open. Needs the test packages.
"""

import ctypes
import json
import os
import pathlib
import shutil
import statistics
import subprocess
import sys
import tempfile
import time

import numpy as np

WIDTH, HEIGHT = 1920, 1080
SECONDS = 180
PRESSES = 12
STILL_S = 0.6
LIVE_S = 20


class Image(ctypes.Structure):
    """The start of Xlib's XImage."""
    _fields_ = [("size_and_format", ctypes.c_int * 4), ("data", ctypes.c_void_p)]


class Screen:
    def __init__(self) -> None:
        self.x = ctypes.CDLL("libX11.so.6")
        self.test = ctypes.CDLL("libXtst.so.6")
        self.x.XOpenDisplay.restype = ctypes.c_void_p
        self.x.XGetImage.restype = ctypes.POINTER(Image)
        self.display = ctypes.c_void_p(self.x.XOpenDisplay(None))
        self.root = ctypes.c_ulong(self.x.XDefaultRootWindow(self.display))

    def look(self) -> bytes:
        """Two columns of pixels through the traces."""
        seen = b""
        for x in (WIDTH // 3, WIDTH - 200):
            image = self.x.XGetImage(self.display, self.root, x, 150, 1, 800, ctypes.c_long(-1), 2)
            seen += ctypes.string_at(image.contents.data, 800 * 4)
            self.x.XDestroyImage(image)
        return seen

    def time_ms(self, key: str) -> float:
        code = self.x.XKeysymToKeycode(self.display, self.x.XStringToKeysym(key.encode())) & 0xFF
        before = self.look()
        pressed = time.monotonic()
        changed = None
        for down in (1, 0):
            self.test.XTestFakeKeyEvent(self.display, code, down, 0)
        while changed is None or time.monotonic() < changed + STILL_S:
            if (now := self.look()) != before:
                before, changed = now, time.monotonic()
            if time.monotonic() > pressed + 20:
                sys.exit(f"{key} changed nothing, or the screen never came to rest")
            time.sleep(0.001)
        return (changed - pressed) * 1000

    def report(self, title: str, keys: list[str]) -> None:
        times = [self.time_ms(keys[press % len(keys)]) for press in range(PRESSES)]
        print(f"  {title:44} median {statistics.median(times):6.1f} ms, worst {max(times):6.1f} ms")


def make_recording(path: pathlib.Path, electrodes: int, rate: int) -> None:
    from formats import edf_maker

    random = np.random.default_rng(1)
    seconds = np.arange(SECONDS * rate) / rate
    signals = []
    for number in range(1, electrodes + 1):
        rhythm = 200 * np.sin(2 * np.pi * (random.uniform(8, 12) * seconds + random.random()))
        counts = (rhythm + random.normal(0, 60, seconds.size)).astype(np.int16)
        signals.append(edf_maker.signal(f"E{number}", counts, rate))
    path.write_bytes(edf_maker.edf(signals))


def edfbrowser_montage(electrodes: int) -> str:
    def tags(**values: object) -> str:
        return "".join(f"<{name}>{value}</{name}>" for name, value in values.items())

    filters = "".join(
        tags(fidfilter=tags(type=kind, frequency=hz, frequency2=hz, ripple=-1, order=order, model=0))
        for kind, hz, order in ((0, 1, 1), (1, 70, 2), (2, 50, 20)))
    channels = "".join(
        tags(signalcomposition=tags(num_of_signals=2, voltpercm=70, screen_offset=0, polarity=-1,
                                    color=2, fidfilter_cnt=3, ravg_filter_cnt=0)
             + tags(signal=tags(label=f"E{number}", factor=1))
             + tags(signal=tags(label=f"E{number + 1}", factor=-1)) + filters)
        for number in range(1, electrodes))
    return '<?xml version="1.0"?>' + tags(EDFbrowser_montage=channels + tags(pagetime=10**8))


def start(home: pathlib.Path, *command: object) -> "subprocess.Popen[bytes]":
    from support.case import private_environment

    process = subprocess.Popen(list(map(str, command)), env=private_environment(home),
                               stderr=subprocess.DEVNULL)
    time.sleep(4)
    subprocess.run(f"xdotool getactivewindow windowmove 0 0 windowsize {WIDTH} {HEIGHT - 20}".split(),
                   check=True)
    time.sleep(3)
    return process


def stop(process: "subprocess.Popen[bytes]") -> None:
    process.terminate()
    process.wait()


def processor_s(pid: int) -> float:
    fields = pathlib.Path(f"/proc/{pid}/stat").read_text().split()
    return (int(fields[13]) + int(fields[14])) / os.sysconf("SC_CLK_TCK")


def time_pages(programs: pathlib.Path, home: pathlib.Path, electrodes: int, rate: int) -> None:
    screen = Screen()
    recording = home / "pages.edf"
    make_recording(recording, electrodes, rate)
    if shutil.which("edfbrowser"):
        (home / "chain.mtg").write_text(edfbrowser_montage(electrodes))
        peer = start(home, "edfbrowser", recording, home / "chain.mtg")
        screen.report("EDFbrowser, page turn", ["Next"])
        stop(peer)

    chain = ",".join(f"E{number}-E{number + 1}" for number in range(1, electrodes))
    galvo = start(home, programs / "galvo", recording, "--montage", chain, "--notch", 50, "--page", 10)
    screen.report("Galvo, page turn", ["Next"])
    screen.report("Galvo, jump to a page that was not prepared", ["Home", "End"])
    screen.report("Galvo, change of montage (average, and back)", ["a"])
    stop(galvo)


def record_live(programs: pathlib.Path, home: pathlib.Path, electrodes: int, rate: int) -> None:
    galvo = start(home, programs / "galvo", "--source", f"sim:electrodes={electrodes},rate={rate}")
    subprocess.run(["xdotool", "key", "equal", "F7"], check=True)
    before_s = processor_s(galvo.pid)
    time.sleep(LIVE_S)
    share = (processor_s(galvo.pid) - before_s) / LIVE_S
    stop(galvo)
    stored = next((home / "data").rglob("*.bdf"))
    info = json.loads(subprocess.check_output([programs / "galvo-cli", "info", stored, "--json"]))
    print(f"  Galvo, recording with every electrode on screen: {share:.0%} of a core, "
          f"{info['duration']:.1f} s stored, {len(info['gaps'])} gaps")


def main() -> None:
    if len(sys.argv) not in (2, 4):
        sys.exit(__doc__)
    build = pathlib.Path(sys.argv[1]).resolve()
    sizes = [(int(sys.argv[2]), int(sys.argv[3]))] if sys.argv[2:] else [(32, 256), (256, 2048)]
    os.environ["GALVO_BUILD_DIR"] = str(build)
    sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1] / "tests"))
    from support.gui import Desktop

    with Desktop(WIDTH, HEIGHT):
        for electrodes, rate in sizes:
            print(f"{electrodes} electrodes at {rate} Hz")
            with tempfile.TemporaryDirectory(prefix="galvo-benchmark-") as home:
                time_pages(build / "src", pathlib.Path(home), electrodes, rate)
                record_live(build / "src", pathlib.Path(home), electrodes, rate)


main()
