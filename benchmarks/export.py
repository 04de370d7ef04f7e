#!/usr/bin/python3
"""Times galvo-cli on long files: an export beside MNE, then opening and raw export at two sizes.

usage: benchmarks/export.py BUILD_FOLDER [--quick]    (an optimised build)

The export is of one hour of 32 signals at 256 Hz, as 31 bipolar channels through 1-70 Hz and a
50 Hz notch, to EDF. MNE reads, derives and filters the same, and writes nothing. Galvo's time is
that of its whole process, with the flush to disk; MNE's leaves out starting Python and importing.
--quick stops after this comparison.
"""

import pathlib
import subprocess
import sys
import tempfile
import time

import mne
import numpy as np

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1] / "tests"))
from formats.edf_maker import edf, note, notes, signal, stamp

LABELS = ("Fp1 AF3 F7 F3 FC1 FC5 T7 C3 CP1 CP5 P7 P3 Pz PO3 O1 Oz "
          "O2 PO4 P4 P8 CP6 CP2 C4 T8 FC6 FC2 F4 F8 AF4 Fp2 Fz Cz").split()
RATE, HOUR = 256, 3600


def make_file(path: pathlib.Path, hours: int, n_notes: int = 0) -> None:
    """The same hour of noise again and again, with `n_notes` annotations spread over all."""
    counts = np.random.default_rng(0).integers(-500, 500, (len(LABELS), RATE * HOUR), np.int16)
    signals = [signal(label, row, RATE) for label, row in zip(LABELS, counts)]
    each = -(-n_notes // (hours * HOUR))
    with open(path, "wb") as file:
        for hour in range(hours):
            lists = [(stamp(second) + note(second, "Spike") * each * (second * each < n_notes))
                     .ljust(20 + 16 * each, b"\0") for second in range(hour * HOUR, (hour + 1) * HOUR)]
            data = edf([*signals, notes(lists)], records=hours * HOUR)
            file.write(data[256 * (len(LABELS) + 2) * (hour > 0):])
    subprocess.run(["sync", path], check=True)


def run_galvo(build: str, *arguments: object) -> tuple[float, float, float]:
    """The best of five: seconds on the clock, seconds of processor, and peak megabytes."""
    results = []
    for _ in range(5):
        start = time.perf_counter()
        done = subprocess.run(["/usr/bin/time", "-f", "%U %S %M", f"{build}/src/galvo-cli",
                               *map(str, arguments)], stdout=subprocess.DEVNULL,
                              stderr=subprocess.PIPE, text=True, check=True)
        user, system, kilobytes = map(float, done.stderr.split()[-3:])
        results.append((time.perf_counter() - start, user + system, kilobytes / 1000))
    return min(results)


def run_mne(path: pathlib.Path, method: str) -> tuple[float, float]:
    results = []
    for _ in range(2):
        start, processor = time.perf_counter(), time.process_time()
        raw = mne.io.read_raw_edf(path, preload=True)
        raw = mne.set_bipolar_reference(raw, LABELS[:-1], LABELS[1:], copy=False)
        raw.filter(1, 70, method=method).notch_filter(50, method=method)
        results.append((time.perf_counter() - start, time.process_time() - processor))
    return min(results)


def show(work: str, result: tuple[float, float, float]) -> None:
    print(f"{work:52}{result[0]:7.3f} s, processor {result[1]:5.2f} s, {result[2]:4.0f} MB")


def main() -> None:
    build = sys.argv[1]
    mne.set_log_level("error")
    with tempfile.TemporaryDirectory() as folder:
        source, output = pathlib.Path(folder) / "in.edf", pathlib.Path(folder) / "out.edf"
        chain = ",".join(f"{a}-{b}" for a, b in zip(LABELS, LABELS[1:]))
        export = ["export", source, "-o", output, "--force"]
        view = ["--montage", chain, "--lff", 1, "--hff", 70, "--notch", 50]

        make_file(source, 1)
        ours = run_galvo(build, *export, *view)
        show("1 h, bipolar and filtered, to EDF", ours)
        for method in ["fir", "iir"]:
            clock, processor = run_mne(source, method)
            print(f"{'  MNE, ' + method.upper():52}{clock:7.3f} s, processor {processor:5.2f} s: "
                  f"{clock / ours[0]:.1f} times ({processor / ours[1]:.1f} by processor)")
        if "--quick" in sys.argv:
            return

        for hours, n_notes in [(1, 0), (10, 0), (1, 10_000), (1, 100_000), (24, 0)]:
            make_file(source, hours, n_notes)
            name = f"{hours} h, {n_notes} annotations"
            show(f"{name}: info", run_galvo(build, "info", source, "--json"))
            show(f"{name}: the last 10 s to CSV",
                 run_galvo(build, "export", source, "-o", f"{folder}/out.csv", "--force",
                           "--start", hours * HOUR - 10))
            if hours < 24:
                show(f"{name}: bipolar and filtered", run_galvo(build, *export, *view))


if __name__ == "__main__":
    main()
