#!/usr/bin/python3
"""The delay from a sample's arrival to the audio sink.

    benchmarks/sound-delay.py BUILD [SECONDS]

BUILD needs tests/tool-listen. A sine is replayed in real time, at the frequency where the band-pass
shifts no phase. Each upward crossing of the sine is timed as it reaches the ring, and again as the
pitch crosses 1000 Hz in an app sink. The filter's group delay, by SciPy, is given beside that.
"""

import os
import pathlib
import subprocess
import sys
import tempfile

import numpy as np
from scipy import signal

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1] / "tests"))
from support.sampled import save_bdf  # noqa: E402

NEUTRAL_HZ = (4 * 13) ** 0.5
SOUND_RATE = 48000
BLOCK = 192


def measure(build: pathlib.Path, rate: int, seconds: int) -> str:
    with tempfile.TemporaryDirectory(prefix="galvo-benchmark-") as name:
        folder = pathlib.Path(name)
        wave = 40 * np.sin(2 * np.pi * NEUTRAL_HZ * np.arange((seconds + 1) * rate) / rate)
        save_bdf(folder / "in.bdf", rate, {"O1": wave})
        said = subprocess.check_output(
            [str(build / "tests" / "tool-listen"), "replay:in.bdf", "O1", str(seconds)], cwd=folder,
            env={**os.environ, "GALVO_AUDIO_SINK": "probe", "GSETTINGS_BACKEND": "memory",
                 "GSETTINGS_SCHEMA_DIR": str(build / "data" / "settings")}, text=True)
        sound = np.fromfile(folder / "heard-0.f32", np.float32)[::2]
        handed = np.fromfile(folder / "times-0.f64")
        arrivals = np.fromfile(folder / "arrivals.f64")

    ups = np.flatnonzero((sound[:-1] < 0) & (sound[1:] >= 0))
    crossings = ups + sound[ups] / (sound[ups] - sound[ups + 1])
    hz, middles = SOUND_RATE / np.diff(crossings), (crossings[1:] + crossings[:-1]) / 2
    frames = middles[1:][(hz[:-1] < 1000) & (hz[1:] >= 1000)]
    heard = handed[(frames // BLOCK).astype(int)] + frames % BLOCK / SOUND_RATE
    came = np.interp(np.arange(1, seconds * NEUTRAL_HZ) / NEUTRAL_HZ * rate,
                     np.arange(len(arrivals)), arrivals)
    heard = heard[(heard > came[0] + 2) & (heard < came[-1])]
    delays_ms = 1000 * (heard - came[np.searchsorted(came, heard) - 1])

    sections = signal.butter(2, [4, 13], "bandpass", fs=rate, output="sos")
    phases = np.angle(signal.sosfreqz(sections, [9.99, 10.01], fs=rate)[1])
    return (f"{rate} Hz: to the sink {np.median(delays_ms):.1f} ms (median of {len(delays_ms)}), "
            f"95% within {np.percentile(delays_ms, 95):.1f} ms, at most {delays_ms.max():.1f} ms; "
            f"Galvo reports {1000 * float(said.split()[-2]):.1f} ms; "
            f"the filter at 10 Hz {1000 * (phases[0] - phases[1]) / (2 * np.pi * 0.02):.1f} ms")


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    for rate in (250, 700, 2048):
        print(measure(pathlib.Path(sys.argv[1]).resolve(), rate,
                      int(sys.argv[2]) if len(sys.argv) > 2 else 20))


main()
