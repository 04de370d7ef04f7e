"""A dry cap in NumPy that shares nothing with Galvo's model, and the measure of a sine."""

import numpy as np

TICKS_HZ = 16384


def modulate(signal):
    """Boser and Wooley's loop of two delaying integrators; `signal` is ticks by channels."""
    first, second = np.zeros((2, signal.shape[1]))
    bits = np.empty(signal.shape, bool)
    for tick, level in enumerate(signal):
        bits[tick] = second >= 0
        fed_back = 2.0 * bits[tick] - 1
        first, second = first + (level - fed_back) / 2, second + (first - fed_back) / 2
    return bits


def frame(payload, marker=0xA5):
    """`payload` is ticks by chips by bytes."""
    ticks, chips = np.indices(payload.shape[:2])
    header = np.stack([np.full_like(ticks, marker), chips << 4 | ticks % 16], axis=-1)
    return np.concatenate([header.astype(np.uint8), payload], axis=-1).tobytes()


def encode(bits):
    return frame(np.packbits(bits, axis=1, bitorder="little").reshape(len(bits), -1, 2))


def sines(frequencies, n_samples, rate):
    return np.sin(2 * np.pi * np.outer(np.arange(n_samples) / rate, frequencies))


def fit_sine(samples, frequency, rate):
    """The amplitude, and the signal to noise and distortion in dB."""
    angle = 2 * np.pi * frequency * np.arange(len(samples)) / rate
    basis = np.stack([np.sin(angle), np.cos(angle), np.ones_like(angle)], axis=1)
    weights = np.linalg.lstsq(basis, samples, rcond=None)[0]
    amplitude = np.hypot(*weights[:2])
    return amplitude, 10 * np.log10(amplitude**2 / 2 / np.var(samples - basis @ weights))
