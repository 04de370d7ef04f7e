#!/usr/bin/python3
"""Times the decoding of a 256-channel dry cap stream beside SciPy, and measures its accuracy.

usage: benchmarks/cap.py BUILD_FOLDER    (an optimised build)

Galvo's time is that of the whole of `galvo-cli record`, from a file of two minutes to a BDF+ file
that is flushed to disk. SciPy unpacks two seconds of the same bits and decimates them with
resample_poly; it checks no framing and writes nothing. Accuracy is that of half-scale sines from a
second-order modulator in NumPy, fitted by least squares.
"""

import os
import pathlib
import resource
import subprocess
import sys
import tempfile
import time

import mne
import numpy as np
import scipy.signal

BUILD = pathlib.Path(sys.argv[1]).resolve()
os.environ["GALVO_BUILD_DIR"] = str(BUILD)
sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1] / "tests"))
from devices.cap_maker import TICKS_HZ, encode, fit_sine, modulate, sines

SECONDS, PEER_SECONDS, RATE = 120, 2, 256


def run_galvo(*arguments: object) -> tuple[float, float]:
    """Seconds on the clock, and of processor."""
    start, before = time.perf_counter(), resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([BUILD / "src" / "galvo-cli", *map(str, arguments), "--force"], check=True,
                   stderr=subprocess.DEVNULL)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return (time.perf_counter() - start,
            after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime)


def run_scipy(path: pathlib.Path) -> tuple[float, float]:
    start, processor = time.perf_counter(), time.process_time()
    packets = np.fromfile(path, np.uint8, PEER_SECONDS * TICKS_HZ * 64, offset=16)
    bits = np.unpackbits(packets.reshape(-1, 16, 4)[:, :, 2:], axis=-1, bitorder="little")
    scipy.signal.resample_poly(bits.reshape(-1, 256).T.astype(np.float32), 1, 64, axis=1)
    return time.perf_counter() - start, time.process_time() - processor


def show(who: str, seconds: int, result: tuple[float, float]) -> None:
    print(f"{who:20}{seconds / result[0]:6.0f} times real time by the clock, "
          f"{seconds / result[1]:6.0f} by processor time")


def measure_speed(stream: pathlib.Path, output: pathlib.Path) -> None:
    run_galvo("cap-model", "-o", stream, "--chips", 16, "--seconds", SECONDS)
    show("galvo-cli record", SECONDS,
         min(run_galvo("record", "--source", f"cap:{stream}", "-o", output) for _ in range(5)))
    show("SciPy", PEER_SECONDS, min(run_scipy(stream) for _ in range(3)))
    raw = mne.io.read_raw_bdf(output, verbose="error")
    print(f"{raw.n_times} of {SECONDS * RATE} samples of {len(raw.ch_names)} channels were stored")


def measure_accuracy(stream: pathlib.Path, output: pathlib.Path) -> None:
    frequencies = np.append(np.linspace(1, 70, 60), [80, 90, 100, 127])
    stream.write_bytes(encode(modulate(sines(frequencies, 8 * TICKS_HZ, TICKS_HZ) / 2)))
    for bits in 16, 12:
        run_galvo("record", "--source", f"cap:{stream},bits={bits}", "-o", output)
        samples = mne.io.read_raw_bdf(output, verbose="error").get_data()[:, 16:-16] * 1e6
        peaks, snrs = np.transpose([fit_sine(*pair, RATE) for pair in zip(samples, frequencies)])
        print(f"{bits} bits, 1-70 Hz: gain within {np.abs(peaks[:60] / 5 - 100).max():.2f}%, "
              f"SNR {snrs[:60].min():.1f} to {snrs[:60].max():.1f} dB")
    print("Gain:", ", ".join(f"{20 * np.log10(peak / 500):.1f} dB at {frequency:.0f} Hz"
                             for peak, frequency in zip(peaks[60:], frequencies[60:])))


with tempfile.TemporaryDirectory() as folder:
    paths = pathlib.Path(folder) / "stream.cap", pathlib.Path(folder) / "out.bdf"
    measure_speed(*paths)
    measure_accuracy(*paths)
