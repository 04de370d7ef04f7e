"""Makes EDF and BDF files, right or wrong, without any of Galvo's code, and reads Galvo's CSV."""

import csv

import numpy as np

FIELDS = {"label": 16, "transducer": 80, "unit": 8, "pmin": 8, "pmax": 8, "dmin": 8, "dmax": 8,
          "prefilter": 80, "samples": 8, "reserved": 32}


def field(value, width):
    data = value if isinstance(value, bytes) else str(value).encode()
    assert len(data) <= width, data
    return data.ljust(width)


def signal(label, counts, samples, **fields):
    """`samples` of the `counts` go into each record. One count is 0.1 µV unless `fields` differ."""
    return {"label": label, "counts": np.asarray(counts), "samples": samples, "unit": "uV",
            "pmin": -3276.8, "pmax": 3276.7, "dmin": -32768, "dmax": 32767, **fields}


def notes(records, width=2):
    """An annotation signal from each record's bytes."""
    samples = max(map(len, records)) // width + 1
    top = 2 ** (8 * width - 1)
    return {"label": "EDF Annotations" if width == 2 else "BDF Annotations", "samples": samples,
            "pmin": -1, "pmax": 1, "dmin": -top, "dmax": top - 1,
            "bytes": b"".join(record.ljust(samples * width, b"\0") for record in records)}


def stamp(onset):
    return f"+{onset}\x14\x14\0".encode()


def note(onset, text, duration=None):
    times = f"+{onset}" + ("" if duration is None else f"\x15{duration}")
    return times.encode() + b"\x14" + (text if isinstance(text, bytes) else text.encode()) + b"\x14\0"


def edf(signals, width=2, /, **fields):
    """The file's bytes. `fields` replace those of a correct header."""
    columns = []
    for one in signals:
        data = (np.frombuffer(one["bytes"], np.uint8) if "bytes" in one else
                one["counts"].astype("<i4").view(np.uint8).reshape(-1, 4)[:, :width])
        columns.append(data.reshape(-1, one["samples"] * width))
    plus = any("bytes" in one for one in signals)
    head = {"patient": "X X X X", "study": "Startdate 02-MAR-2020 X X X" if plus else "",
            "date": "02.03.20", "time": "10.20.30", "size": 256 * (len(signals) + 1),
            "reserved": ("EDF+C" if width == 2 else "BDF+C") if plus else "",
            "records": len(columns[0]), "seconds": 1, "signals": len(signals), **fields}
    return b"".join([
        b"0       " if width == 2 else b"\xffBIOSEMI",
        *map(field, head.values(), [80, 80, 8, 8, 8, 44, 8, 8, 4]),
        *(field(one.get(name, ""), size) for name, size in FIELDS.items() for one in signals),
        np.hstack(columns).tobytes()])


def read_csv(path):
    """The heading, and the columns."""
    with open(path, newline="", encoding="utf-8") as file:
        return next(csv.reader(file)), np.loadtxt(file, delimiter=",", ndmin=2).T


def read_counts(path):
    """Each ordinary signal's stored counts."""
    data = path.read_bytes()
    width, n = 3 if data[0] == 255 else 2, int(data[252:256])
    sizes = [int(data[256 + 216 * n + 8 * i:][:8]) * width for i in range(n)]
    records = np.frombuffer(data, np.uint8, offset=256 * (n + 1)).reshape(-1, sum(sizes))
    found = []
    for i, part in enumerate(np.split(records, np.cumsum(sizes)[:-1], axis=1)):
        if b"DF Annotations" not in data[256 + 16 * i:][:16]:
            bits = part.reshape(-1, width).astype(int) @ (256 ** np.arange(width))
            found.append((bits ^ 2 ** (8 * width - 1)) - 2 ** (8 * width - 1))
    return found
