"""sonify and demodulate, judged on the files that they write."""

import subprocess
import warnings

import numpy as np
from scipy import signal
from scipy.io import wavfile

from sound.judge import RATE, loudest_above, pitch, rms, sine
from support.case import SHARED, Case, needs_corpus
from support.sampled import save_bdf


class SoundCase(Case):
    def setUp(self):
        super().setUp()
        self.enterContext(warnings.catch_warnings(action="ignore",
                                                  category=wavfile.WavFileWarning))

    def sonify(self, path, channel, *options):
        self.cli("sonify", path, "--montage", channel, "-o", "out.wav", "--force", *options)
        rate, sound = wavfile.read(self.folder / "out.wav")
        self.assertEqual(rate, RATE)
        return sound / 32768

    def made(self, samples, rate, *options):
        self.stored = save_bdf(self.folder / "in.bdf", rate, {"O1": samples})["O1"]
        return self.sonify("in.bdf", "O1", *options)


class Tone(SoundCase):
    def test_positive_is_higher_and_louder_all_through_the_band(self):
        rhythms = [5, 7, 10, 12]
        sound = self.made(np.concatenate([sine(hz, 40, 2, 256) for hz in rhythms]) + 3e5, 256)
        self.assertEqual(len(sound), 8 * RATE)
        times, hz = pitch(sound)
        for index, rhythm in enumerate(rhythms):
            part = (times > 2 * index + 1) & (times < 2 * index + 1.8)
            wave = np.sin(2 * np.pi * rhythm * times[part])
            self.assertGreater(np.corrcoef(wave, hz[part])[0, 1], 0.9 if rhythm == 7 else 0.1)
            peaks = [np.abs(sound[at - 40:at + 40]).max() for at in (times[part] * RATE).astype(int)]
            self.assertGreater(np.corrcoef(peaks, hz[part])[0, 1], 0.9)

    def test_stronger_is_louder_and_stays_within_the_range(self):
        amplitudes = [10, 20, 40, 80, 160, 320, 5000]
        sound = self.made(np.concatenate([sine(10, uv, 2, 200) for uv in amplitudes]), 200)
        levels = [rms(part[RATE:-RATE // 5]) for part in sound.reshape(-1, 2 * RATE)]
        self.assertTrue(levels[0] > 0 and np.all(np.diff(levels) > 0), levels)
        hz = pitch(sound[RATE:-RATE // 5])[1]
        self.assertTrue(495 < hz.min() < 510 and 1950 < hz.max() < 2010, (hz.min(), hz.max()))
        self.assertLess(np.abs(sound).max(), 0.95)
        alone = self.made(sine(10, 20, 2, 200), 200)
        self.assertAlmostEqual(rms(alone[RATE:-RATE // 5]) / levels[1], 1, delta=0.01)

    def test_drift_offset_and_hum_are_silent(self):
        for mains, rate in (50, 256), (60, 500):
            noise = (sine(mains, 2000, 4, rate) + sine(0.3, 1000, 4, rate) + sine(1, 200, 4, rate)
                     + np.linspace(-8e5, -7.99e5, 4 * rate))
            self.assertFalse(self.made(noise, rate).any())

    def test_sensitivity_moves_swing_and_squelch_together(self):
        wave = np.concatenate([sine(10, 5, 2, 200), sine(10, 20, 2, 200)])
        usual, keen = self.made(wave, 200), self.made(wave, 200, "--sensitivity", 7)
        self.assertFalse(usual[:2 * RATE].any())
        self.assertTrue(keen[RATE:2 * RATE].any())
        swings = [np.ptp(np.log2(pitch(sound[3 * RATE:-RATE // 5])[1])) for sound in (usual, keen)]
        self.assertGreater(swings[1], 1.6 * swings[0])

    def test_bursts_come_and_go_without_clicks_as_a_triangle(self):
        sound = self.made(sine(10, 300, 6, 160) * (np.arange(960) // 160 % 3 != 1), 160)
        self.assertFalse(sound[round(1.9 * RATE):2 * RATE].any() or sound[-10:].any())
        self.assertLess(loudest_above(sound, 19500), 1e-4)
        hz, power = signal.welch(self.made(sine(10, 9, 3, 160), 160), RATE, nperseg=4096)
        first, second, third = (power[abs(hz - 1000 * n) < 480].sum() for n in (1, 2, 3))
        self.assertAlmostEqual(np.sqrt(third / first), 1 / 9, delta=0.01)
        self.assertLess(second / first, 1e-5)

    @needs_corpus
    def test_closed_eyes_are_louder(self):
        opened, closed = (rms(self.sonify(SHARED / "corpus" / "edf" / name, "O1-AVG")) for name in
                          ("eegmmidb_S001R01_eyes_open.edf", "eegmmidb_S001R02_eyes_closed.edf"))
        self.assertGreater(20 * np.log10(closed / opened), 6)

    def test_wrong_requests(self):
        save_bdf(self.folder / "two.bdf", 10, {"O1": np.zeros(20), "O2": np.zeros(20)})
        self.assertIn("one channel", self.cli("sonify", "two.bdf", "-o", "x.wav", status=2).stderr)
        self.assertIn("two.bdf: O1 is sampled at 10 Hz",
                      self.cli("sonify", "two.bdf", "--montage", "O1", "-o", "x.wav", status=1).stderr)
        self.assertFalse((self.folder / "x.wav").exists())


class Tape(SoundCase):
    def tape(self, rate, seconds=2):
        noise = np.random.default_rng(8).normal(0, 8, rate * seconds)
        return self.made(sine(10, 30, seconds, rate) + sine(50, 10, seconds, rate) + noise - 2.5e5,
                         rate, "--tape")

    def demodulate(self, name):
        self.said = self.cli("demodulate", name, "-o", "back.csv", "--force").stderr
        return np.loadtxt(self.folder / "back.csv", delimiter=",", skiprows=1).T

    def check(self, name, rate):
        times, values = self.demodulate(name)
        np.testing.assert_allclose(times, np.arange(len(self.stored)) / rate, atol=1e-6)
        self.assertLess(rms(values - self.stored) / self.stored.std(), 0.01, name)
        self.assertEqual(self.said, "")

    def save(self, sound, rate=RATE):
        wavfile.write(self.folder / "changed.wav", rate, sound.astype(np.float32))
        return "changed.wav"

    def test_left_is_plain_fm(self):
        left, right = self.made(sine(3, 100, 1, 256), 256, "--tape").T
        self.assertFalse(right.any())
        self.assertLess(np.ptp(np.abs(signal.hilbert(left))[2000:46000]), 0.01)
        times, hz = pitch(left[:RATE])
        expected = 2000 + 400 * np.sin(2 * np.pi * 3 * (times - 0.005 - 0.5 / 256))
        self.assertLess(np.abs(hz - expected)[30:].max(), 3)

    def test_round_trip_through_other_rates_levels_and_formats(self):
        sound = self.tape(256)
        self.check("out.wav", 256)
        self.check(self.save(-0.01 * signal.resample_poly(sound, 147, 320)[:, ::-1], 22050), 256)
        for output in ("-r 8000 a.wav", "-r 44100 b.wav gain -30", "-b 8 c.wav", "-c 1 -b 24 d.flac"):
            subprocess.run(["sox", "-R", "out.wav", *output.split()], cwd=self.folder, check=True)
            self.check(next(word for word in output.split() if "." in word), 256)

    def test_fast_signals(self):
        for rate in 1000, 2048:
            sound = self.tape(rate, 1)
            self.check(self.save(signal.resample_poly(sound, 1, 3), 16000), rate)
        self.save(signal.resample_poly(sound, 1, 6), 8000)
        self.assertIn("needs 14400", self.cli("demodulate", "changed.wav", "-o", "x.csv", status=1).stderr)

    def test_damage_and_a_cut_start_are_told(self):
        sound = self.tape(250)
        sound[RATE:RATE + 4800] = 0
        times, values = self.demodulate(self.save(sound[RATE // 5:]))
        self.assertIn("damaged", self.said)
        self.assertIn("-0.200 s", self.said)
        self.assertAlmostEqual(np.diff(times).max(), 0.11, delta=0.015)
        expected = self.stored[::-1][np.round((times[-1] - times) * 250).astype(int)]
        self.assertLess(rms(values - expected) / self.stored.std(), 0.02)

    def test_what_is_no_tape_is_refused(self):
        cut = self.tape(256, 1)[:RATE]
        noise = np.random.default_rng(1).normal(0, 0.1, RATE)
        for sound, reason in ((np.zeros(RATE), "silence"), (np.zeros(0), "silence"), (noise, "label"),
                              (sine(2000, 0.5, 1, RATE), "label"), (cut, "cut off")):
            self.assertIn(reason, self.cli("demodulate", self.save(sound), "-o", "x.edf", status=1).stderr)
        self.assertIn("cannot be read as sound", self.cli("demodulate", "in.bdf", "-o", "x.edf", status=1).stderr)
        self.assertFalse((self.folder / "x.edf").exists())
