#!/usr/bin/python3
"""Times deriving and filtering a 10 s page, beside SciPy filtering the same samples.

usage: benchmarks/filters.py BUILD_FOLDER    (an optimised build with its tests)
"""

import pathlib
import subprocess
import sys
import tempfile
import timeit

import numpy as np
from scipy import signal

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1] / "tests"))
from support.sampled import save_bdf

PAGE_S = 10


def time_scipy_ms(n_channels: int, rate: int) -> float:
    page = np.random.default_rng(0).normal(0, 30, (n_channels, PAGE_S * rate))
    sections = np.vstack([signal.butter(1, 1, "high", fs=rate, output="sos"),
                          signal.butter(2, 70, "low", fs=rate, output="sos"),
                          signal.butter(2, [48, 52], "stop", fs=rate, output="sos")])
    return 1000 * min(timeit.repeat(lambda: signal.sosfilt(sections, page), number=1, repeat=5))


def time_galvo_ms(build: pathlib.Path, n_electrodes: int, rate: int) -> dict[str, float]:
    noise = np.random.default_rng(0).normal(0, 30, (n_electrodes, 3 * PAGE_S * rate))
    chain = ",".join(f"E{i}-E{i + 1}" for i in range(1, n_electrodes))
    with tempfile.TemporaryDirectory() as folder:
        path = pathlib.Path(folder) / "noise.bdf"
        save_bdf(path, rate, {f"E{i + 1}": row for i, row in enumerate(noise)})
        output = subprocess.check_output(
            [str(build / "tests" / "tool-stream"), str(path), chain, "1", "70", "50", "time"],
            text=True)
    return {name: float(ms) for name, ms in map(str.split, output.splitlines())}


def main() -> None:
    for n_electrodes, rate in [(32, 256), (256, 2048)]:
        times = time_galvo_ms(pathlib.Path(sys.argv[1]), n_electrodes, rate)
        scipy_ms = time_scipy_ms(n_electrodes - 1, rate)
        print(f"{n_electrodes} electrodes at {rate} Hz, bipolar, 1-70 Hz and notch")
        print(f"  {'seek, read, derive and filter':32}{times.pop('page'):8.2f} ms")
        print(f"  {'filter alone, SciPy':32}{scipy_ms:8.2f} ms")
        for name, ms in times.items():
            print(f"  {'filter alone, ' + name:32}{ms:8.2f} ms {scipy_ms / ms:5.1f} times")


if __name__ == "__main__":
    main()
