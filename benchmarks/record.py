#!/usr/bin/python3
"""What recording costs.

    benchmarks/record.py BUILD [SECONDS]

Records 256 electrodes at 2048 Hz in real time and reports the share of one core, simulator
included. Then records an hour and a day of 8 electrodes as fast as
they come, and compares the memory that each took.
"""

import json
import os
import pathlib
import subprocess
import sys
import tempfile
import time
from typing import NamedTuple


class Run(NamedTuple):
    wall_s: float
    cpu_s: float
    peak_mib: float
    n_samples: int
    n_gaps: int


def record(cli: pathlib.Path, source: str, seconds: int) -> Run:
    with tempfile.TemporaryDirectory(prefix="galvo-benchmark-") as folder:
        out = pathlib.Path(folder) / "out.bdf"
        began = time.monotonic()
        process = subprocess.Popen(
            [str(cli), "record", "--source", source, "-o", str(out), "--seconds", str(seconds),
             "--data-dir", folder], stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        wall_s = time.monotonic() - began
        if status != 0:
            sys.exit(f"recording {source} failed")
        info = json.loads(subprocess.check_output([str(cli), "info", str(out), "--json"]))
    return Run(wall_s, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024,
               round(info["duration"] * info["signals"][0]["rate"]), len(info["gaps"]))


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    cli = pathlib.Path(sys.argv[1]).resolve() / "src" / "galvo-cli"
    seconds = int(sys.argv[2]) if len(sys.argv) > 2 else 30

    run = record(cli, "sim:electrodes=256,rate=2048", seconds)
    print(f"256 electrodes at 2048 Hz for {seconds} s: {100 * run.cpu_s / seconds:.1f} % of a core, "
          f"{run.peak_mib:.0f} MiB, {run.n_samples} of {2048 * seconds} samples, {run.n_gaps} gaps")
    for hours in (1, 24):
        run = record(cli, "sim:electrodes=8,rate=256,unpaced=1", 3600 * hours)
        print(f"8 electrodes at 256 Hz for {hours} h in {run.wall_s:.0f} s: {run.peak_mib:.1f} MiB, "
              f"{run.n_samples} of {256 * 3600 * hours} samples, {run.n_gaps} gaps")


main()
