"""Pitch and loudness of a sound, by SciPy."""

import numpy as np
from scipy import signal

RATE = 48000


def rms(values):
    return float(np.sqrt(np.mean(np.square(values))))


def sine(hz, amplitude, seconds, rate):
    return amplitude * np.sin(2 * np.pi * hz * np.arange(round(seconds * rate)) / rate)


def pitch(sound):
    """The frequency in Hz between upward zero crossings, and the times of their middles."""
    at = np.flatnonzero((sound[:-1] < 0) & (sound[1:] >= 0))
    crossings = (at + sound[at] / (sound[at] - sound[at + 1])) / RATE
    return (crossings[1:] + crossings[:-1]) / 2, 1 / np.diff(crossings)


def loudest_above(sound, hz):
    """The peak of what lies above `hz`, where a click or an alias would show."""
    sections = signal.ellip(12, 0.1, 110, hz, "highpass", fs=RATE, output="sos")
    return np.abs(signal.sosfilt(sections, sound)).max()
