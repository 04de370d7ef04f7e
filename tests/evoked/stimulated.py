"""A stimulated limb made in NumPy, which shares no code with Galvo's own model."""

import dataclasses

import numpy as np
from scipy import signal

UV_PER_COUNT = 0.0625


def save_bdf(path, rate, signals, events):
    """`signals` maps labels to whole seconds of µV; `events` are (seconds, text)."""
    counts = np.round(np.array(list(signals.values())) / UV_PER_COUNT)
    counts = counts.clip(-8000000, 8000000).astype("<i4")
    n, n_records, note_samples = len(signals), counts.shape[1] // rate, 600
    fields = [("X X X X", 80), ("Startdate 01-JAN-2020 X X X", 80), ("01.01.20", 8),
              ("10.00.00", 8), (256 * (n + 2), 8), ("BDF+C", 44), (n_records, 8), (1, 8),
              (n + 1, 4)]
    fields += [(label, 16) for label in [*signals, "BDF Annotations"]]
    for value, for_notes, width in [
            ("", "", 80), ("uV", "", 8), (-500000, -1, 8), (500000, 1, 8), (-8000000, -8388608, 8),
            (8000000, 8388607, 8), ("", "", 80), (rate, note_samples, 8), ("", "", 32)]:
        fields += [(value, width)] * n + [(for_notes, width)]
    with open(path, "wb") as file:
        file.write(b"\xffBIOSEMI" + "".join(str(v).ljust(w) for v, w in fields).encode())
        for second in range(n_records):
            record = np.ascontiguousarray(counts[:, second * rate:(second + 1) * rate])
            notes = f"+{second}\x14\x14\0" + "".join(
                f"+{onset:.7f}\x14{text}\x14\0" for onset, text in events if int(onset) == second)
            file.write(record.view(np.uint8).reshape(-1, 4)[:, :3].tobytes()
                       + notes.encode().ljust(3 * note_samples, b"\0"))
    return dict(zip(signals, counts * UV_PER_COUNT))


def response_uv(ms):
    """100 µV, and within the first 5 ms."""
    return np.where((ms > 1.5) & (ms < 4.5), -100 * np.sin(2 * np.pi * (ms - 1.5) / 3), 0)


@dataclasses.dataclass
class Limb:
    rate: int = 20000
    pulse_ms: float = 5
    tissue: bool = True
    weak: float = 0.2  # of the test stimulus
    n_weak: int = 40
    n_strong: int = 60
    noise_uv: float = 2
    field_uv: tuple = (14000, 8000, 2000)  # at X, Y and Z
    delay_ms: float | None = 0  # of the response; None for none
    pair_ms: float = 0
    seed: int = 1

    def make(self):
        """The electrodes' signals and the events."""
        random = np.random.default_rng(self.seed)
        period = round(0.0473 * self.rate)
        sizes = np.r_[np.full(self.n_weak, self.weak), np.ones(self.n_strong)]
        starts = (2 + np.arange(len(sizes))) * period
        length = ((starts[-1] + period) // self.rate + 1) * self.rate
        current, response = np.zeros(length), np.zeros(length)
        for start, size in zip(starts, sizes):
            for offset_ms, share in [(0, 1), (self.pair_ms, 0.5)][:2 if self.pair_ms else 1]:
                first = start + round(offset_ms * self.rate / 1000)
                current[first:first + round(self.pulse_ms * self.rate / 1000)] = (
                    size * random.uniform(0.9, 1.1))
                if size == 1 and self.delay_ms is not None:
                    response[start:start + period] += share * response_uv(
                        np.arange(period) * 1000 / self.rate - self.delay_ms - offset_ms)

        def lag(values, ms):
            pole = np.exp(-1000 / (ms * self.rate))
            return signal.lfilter([1 - pole], [1, -pole], values)

        seconds = np.arange(length) / self.rate
        common = 30000 * lag(current, 0.3) + 20000 * np.sin(2 * np.pi * 50 * seconds)
        signals = {}
        for name, field_uv in zip("XYZ", self.field_uv):
            shape = current.copy()
            if self.tissue:
                shape += random.uniform(0.05, 0.2) * lag(current, random.uniform(0.1, 0.8))
                shape += random.uniform(0.05, 0.2) * lag(current, random.uniform(1, 4))
            signals[name] = (field_uv * shape + common + random.uniform(-50000, 50000)
                             + random.normal(0, self.noise_uv, length))
        signals["X"] += response
        return signals, [(start / self.rate, "stim" if size == 1 else "weak")
                         for start, size in zip(starts, sizes)]

    def save(self, path):
        signals, events = self.make()
        return save_bdf(path, self.rate, signals, events), events


def cut(values, rate, events, text, from_ms=-5, to_ms=30):
    """The sweeps, each less the mean before its stimulus."""
    offsets = np.arange(round(from_ms * rate / 1000), round(to_ms * rate / 1000) + 1)
    sweeps = np.array([values[round(onset * rate) + offsets]
                       for onset, name in events if name == text])
    return sweeps - sweeps[:, offsets < 0].mean(axis=1, keepdims=True)
