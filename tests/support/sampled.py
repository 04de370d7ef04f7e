"""Writes arrays of microvolts as a plain BDF file."""

import pathlib

import numpy as np

UV_PER_COUNT = 0.125


def save_bdf(path: pathlib.Path, rate: int,
             signals: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    """`signals` maps labels to whole seconds of samples. Returns them as they were stored."""
    counts = np.round(np.array(list(signals.values())) / UV_PER_COUNT).astype("<i4")
    n_signals, n_records = len(signals), counts.shape[1] // rate
    fields = [("X", 80), ("X", 80), ("01.01.20", 8), ("10.00.00", 8), (256 * (n_signals + 1), 8),
              ("24BIT", 44), (n_records, 8), (1, 8), (n_signals, 4)]
    fields += [(label, 16) for label in signals]
    for field in [("", 80), ("uV", 8), (-1000000, 8), (1000000, 8), (-8000000, 8), (8000000, 8),
                  ("", 80), (rate, 8), ("", 32)]:
        fields += [field] * n_signals
    header = "".join(str(value).ljust(width) for value, width in fields)
    records = np.ascontiguousarray(counts.reshape(n_signals, n_records, rate).swapaxes(0, 1))
    path.write_bytes(b"\xffBIOSEMI" + header.encode()
                     + records.view(np.uint8).reshape(-1, 4)[:, :3].tobytes())
    return dict(zip(signals, counts * UV_PER_COUNT))
