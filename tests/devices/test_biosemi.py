"""The ActiveTwo through the real libusb, against a receiver emulated with umockdev."""

import subprocess

import numpy as np

from devices.mocks import RecordingCase
from support.case import BUILD, CLI

TOOLS = BUILD / "tests"
MK2_MODE_4 = 0x980000
MK1_MODE_4 = 0x180000


class BiosemiTest(RecordingCase):
    def make_stream(self, status, n_words, n_frames):
        """Random samples, but the first electrode counts the frames."""
        values = np.random.default_rng(1).integers(-2**23, 2**23, (n_frames, n_words))
        values[:, 0], values[:, 1], values[:, 2] = -1, status, np.arange(n_frames)
        return values

    def save(self, values):
        (self.folder / "stream").write_bytes((values << 8).astype("<u4").tobytes())
        return ["--stream", "stream", "--pace", values.shape[1] * 4 * 2048]

    def plugged_in(self, *command, status=0):
        done = subprocess.run([TOOLS / "tool-activetwo", *map(str, command)], env=self.env,
                              cwd=self.folder, capture_output=True, text=True, timeout=120)
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def run_record(self, box, source, seconds, status=0):
        return self.plugged_in(*box, CLI, "record", "--source", source, "-o", "out.bdf", "--force",
                               "--seconds", seconds, status=status).stderr

    def test_agrees_with_eegdev(self):
        for status, n_words, n_channels in (MK2_MODE_4, 282, 264), (MK1_MODE_4, 258, 240):
            values = self.make_stream(status, n_words, 2048)
            values[1000:1020, 1] |= 5
            box = self.save(values)
            judge = self.plugged_in(*box, TOOLS / "tool-eegdev", 64)
            rate, *lines = judge.stdout.splitlines()
            judged = np.loadtxt(lines)
            frames = np.round(judged[:, 0] * 32).astype(int)

            got = self.read(self.run_record(box, "biosemi", 1))
            self.assertEqual((got.rate, len(got.labels), got.gaps), (int(rate), n_channels + 1, []))
            np.testing.assert_allclose(got.uv[:-1, frames], judged.T, atol=0.04)
            np.testing.assert_allclose(got.uv[:-1], values[:, 2:n_channels + 2].T / 32, atol=0.04)
            self.assertIn((1000, "Trigger 5"), got.notes)
            self.assertRegex(got.warnings, "The receiver was sent:( 00 FF 00)+\n")

    def test_unplugged_and_plugged_in_again(self):
        box = self.save(self.make_stream(MK2_MODE_4, 282, 2048)) + ["--unplug-at", 2000000]
        got = self.read(self.run_record(box, "biosemi:electrodes=32,layout=biosemi-32", 100))
        self.assertEqual(got.labels[:2] + got.labels[31:33], ["Fp1", "AF3", "Cz", "EXG1"])
        first, count = got.gaps[0]
        self.assertGreater(count, 1024)
        np.testing.assert_allclose(got.uv[0, :first] * 32, np.arange(first), atol=1)
        np.testing.assert_allclose(got.uv[0, first + count:][:20] * 32, np.arange(20), atol=1)
        self.assertIn("was unplugged", got.warnings)

    def test_is_found(self):
        self.assertEqual(self.plugged_in(TOOLS / "tool-find-devices").stdout.split(),
                         ["biosemi", "cyton:/dev/ttyUSB3"])

    def test_refusals(self):
        def assert_refused(box, advice, source="biosemi"):
            self.assertIn(advice, self.run_record(box, source, 1, status=1))

        assert_refused(["--absent"], "Plug it in")
        assert_refused(["--busy"], "Close the other program")
        assert_refused([], "Switch the AD box on")
        assert_refused(self.save(self.make_stream(0xA2FFFF, 10, 2048)), "speed mode 9")
        assert_refused(self.save(self.make_stream(MK1_MODE_4, 258, 256)), "only 232 electrodes",
                       "biosemi:electrodes=256")
