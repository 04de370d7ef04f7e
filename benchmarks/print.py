#!/usr/bin/python3
"""Time and memory of printing traces to PDF, beside MNE's browser saved through Matplotlib.

A child starts out as large as this script, so small figures for memory are upper bounds.

Usage: print.py BUILD_FOLDER
"""

import os
import pathlib
import subprocess
import sys
import tempfile
import time

import numpy as np

LABELS = "Fp1 Fp2 F7 F3 Fz F4 F8 T7 C3 Cz C4 T8 P7 P3 Pz P4 P8 O1 O2".split()
RATE_HZ = 256
PAGE_S = 8
PEER = """
import sys, matplotlib, mne
from matplotlib.backends.backend_pdf import PdfPages
matplotlib.use("agg")
raw = mne.io.read_raw_edf(sys.argv[1], verbose="error")
with PdfPages(sys.argv[2]) as pdf:
    for start in range(0, int(sys.argv[3]), 8):
        figure = raw.plot(start=start, duration=8, highpass=1, lowpass=70, show=False,
                          show_scrollbars=False, verbose="error")
        pdf.savefig(figure)
        matplotlib.pyplot.close(figure)
"""


def write_noise(path: pathlib.Path, seconds: int) -> None:
    n = len(LABELS)
    header = f"{0:<8}{'':<160}01.01.3000.00.00{256 * (n + 1):<8}{'':<44}{seconds:<8}{1:<8}{n:<4}"
    header += "".join(f"{label:<16}" for label in LABELS)
    for value, width in [("", 80), ("uV", 8), ("-3276.8", 8), ("3276.7", 8), ("-32768", 8),
                         ("32767", 8), ("", 80), (str(RATE_HZ), 8), ("", 32)]:
        header += value.ljust(width) * n
    random = np.random.default_rng(1)
    with path.open("wb") as file:
        file.write(header.encode())
        for _ in range(seconds):
            file.write(random.normal(0, 100, n * RATE_HZ).astype("<i2").tobytes())


def measure(name: str, seconds: int, command: list[str], output: pathlib.Path) -> None:
    start = time.monotonic()
    process = subprocess.Popen(command, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"{name} failed")
    pages = seconds // PAGE_S
    print(f"{name:6} {pages:4} pages  {(time.monotonic() - start) / pages * 1000:6.0f} ms a page  "
          f"{usage.ru_maxrss / 1024:5.0f} MB of memory  "
          f"{output.stat().st_size / pages / 1000:4.0f} kB a page")


def main() -> None:
    cli = pathlib.Path(sys.argv[1]) / "src" / "galvo-cli"
    with tempfile.TemporaryDirectory() as folder:
        edf, pdf = pathlib.Path(folder, "noise.edf"), pathlib.Path(folder, "out.pdf")
        write_noise(edf, 3600)
        for seconds in (160, 3600):
            measure("Galvo", seconds, [str(cli), "print", str(edf), "-o", str(pdf), "--force",
                                       "--duration", str(seconds)], pdf)
        measure("MNE", 160, [sys.executable, "-c", PEER, str(edf), str(pdf), "160"], pdf)


if __name__ == "__main__":
    main()
