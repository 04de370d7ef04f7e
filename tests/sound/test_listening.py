"""The live pipeline, from an amplifier's samples to an app sink."""

import subprocess

import numpy as np

from sound.judge import RATE, loudest_above, pitch, rms, sine
from support.case import BUILD, Case
from support.sampled import save_bdf


class Listening(Case):
    def listen(self, samples, *settings, sink="probe"):
        """Returns the messages. The amplifier must have run to the end, whatever the sound did."""
        seconds = len(samples) // 250
        save_bdf(self.folder / "in.bdf", 250, {"O1": samples})
        done = subprocess.run(
            [BUILD / "tests" / "tool-listen", "replay:in.bdf", "O1", str(seconds - 0.1), *settings],
            cwd=self.folder, capture_output=True, text=True, timeout=120,
            env={**self.env, "GALVO_AUDIO_SINK": sink, "GSETTINGS_BACKEND": "memory",
                 "GST_REGISTRY": str(BUILD / "tests" / "gstreamer-registry.bin")})
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        *messages, figures = done.stdout.splitlines()
        self.assertEqual(figures.split()[1], "0")
        return messages

    def heard(self, number=0):
        return np.fromfile(self.folder / f"heard-{number}.f32", np.float32).reshape(-1, 2).T

    def test_a_rhythm_sounds_between_silences_on_each_person_s_side(self):
        wave = sine(7, 40, 5, 250) * np.repeat([0, 1, 1, 0, 0], 250)
        self.assertEqual(self.listen(wave + sine(50, 500, 5, 250) + 2e5, "patient-output='right'",
                                     "observer-volume=100.0", "patient-volume=50.0"), [])
        left, right = self.heard()
        sounding = np.flatnonzero(left)
        self.assertGreater(sounding[0], 0)
        self.assertFalse(left[-RATE // 2:].any())
        np.testing.assert_allclose(right, left / 4, atol=1e-6)
        self.assertLess(loudest_above(left, 19500), 1e-4)
        # 40 µV is 0.68 of an octave to either side.
        times, hz = pitch(left)
        hz = hz[(times > sounding[0] / RATE) & (hz > 100)]
        np.testing.assert_allclose(np.percentile(hz, [0.5, 99.5]), [624, 1603], rtol=0.05)

    def test_two_outputs_are_muted_apart(self):
        self.listen(sine(10, 40, 3, 250), "patient-output='Headphones'", "patient-muted=true")
        quiet, loud = sorted((self.heard(0), self.heard(1)), key=rms)
        self.assertFalse(quiet.any())
        self.assertGreater(rms(loud), 0.01)
        np.testing.assert_array_equal(*loud)

    def test_a_missing_and_a_vanishing_device_are_told(self):
        missing, = self.listen(np.zeros(500), sink=f"filesink location={self.folder}/no/device")
        self.assertIn("No sound output was found", missing)
        lost, = self.listen(np.zeros(500), sink="identity error-after=5 ! probe")
        self.assertIn("The sound output has stopped", lost)
