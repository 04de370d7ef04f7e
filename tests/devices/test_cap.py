"""The dry cap through galvo-cli, on bitstreams from textbook modulators."""

import os
import subprocess
import threading
import time
import tty

import numpy as np

from devices.cap_maker import TICKS_HZ, encode, fit_sine, frame, modulate, sines
from devices.mocks import RecordingCase
from support.case import CLI


class CapTest(RecordingCase):
    FREQUENCIES = np.linspace(1, 70, 32)

    @classmethod
    def setUpClass(cls):
        cls.stream = encode(modulate(sines(cls.FREQUENCIES, 3 * TICKS_HZ, TICKS_HZ) / 2))

    def record_bytes(self, stream, options=""):
        (self.folder / "in.cap").write_bytes(stream)
        return self.record("cap:in.cap" + options)

    def test_gain_and_noise_from_any_byte(self):
        got = self.record_bytes(self.stream[5:])
        self.assertEqual(got.labels, [f"E{n}" for n in range(1, 33)])
        self.assertEqual((got.rate, got.uv.shape[1], got.gaps), (256, 768, []))
        for samples, frequency in zip(got.uv, self.FREQUENCIES):
            amplitude, snr = fit_sine(samples[8:-8], frequency, 256)
            self.assertAlmostEqual(amplitude, 500, delta=1, msg=frequency)
            self.assertGreater(snr, 72, frequency)

    def test_lower_band_scale_bits_and_layout(self):
        got = self.record_bytes(self.stream, ",band=32,full-scale=500,bits=12,layout=hat-32")
        self.assertEqual((got.rate, got.uv.shape[1]), (64, 768))
        self.assertEqual((got.labels[0], got.labels[-1]), ("Fp1", "ECG"))
        self.assertAlmostEqual(fit_sine(got.uv[-1, 8:-8], 70 / 4, 64)[0], 250, delta=1)
        counts = got.uv[0] * 2048 / 500
        np.testing.assert_allclose(counts, np.round(counts), atol=0.01)

    def test_damage_is_marked_and_time_stays_true(self):
        stream = bytearray(self.stream)
        stream[131075:144000] = np.random.default_rng(1).bytes(144000 - 131075)
        got = self.record_bytes(stream)
        self.assertEqual((got.uv.shape[1], got.gaps), (768, [(253, 32)]))
        error = got.uv[:8] - 500 * sines(self.FREQUENCIES[:8], 768, 256).T
        self.assertLess(np.abs(error[:, got.good][:, 4:-4]).max(), 10)

    def test_ready_words(self):
        for marker, bits in (0x5C, 12), (0x5A, 16):
            words = np.random.default_rng(bits).integers(0, 2**bits, (300, 3, 16)).astype("<u2")
            got = self.record_bytes(frame(words.view(np.uint8), marker))
            expected = (words.reshape(300, 48).T / 2 ** (bits - 1) - 1) * 1000
            np.testing.assert_allclose(got.uv, expected, atol=0.001)

    def test_model_through_a_pipe_is_marked_as_simulated(self):
        os.mkfifo(self.folder / "pipe")
        model = subprocess.Popen(
            ["sh", "-c", '"$0" cap-model -o - --chips 16 --seconds 1 --sine 20 > pipe', CLI],
            cwd=self.folder, env=self.env)
        got = self.record("cap:pipe,layout=hat-256")
        self.assertEqual(model.wait(), 0)
        self.assertEqual(got.uv.shape, (256, 256))
        self.assertAlmostEqual(fit_sine(got.uv[255, 8:-8], 20, 256)[0], 500, delta=1)
        self.assertIn(b"simulated", (self.folder / "out.bdf").read_bytes()[:256].lower())

    def test_file_longer_than_the_ring_loses_nothing(self):
        self.cli("cap-model", "-o", "long.cap", "--chips", 1, "--words", 16, "--seconds", 300,
                 "--sine", 3)
        got = self.record("cap:long.cap")
        np.testing.assert_allclose(got.uv[15], 500 * sines([3], 300 * 256, 256)[:, 0], atol=0.02)

    def test_serial_device(self):
        master, slave = os.openpty()
        self.addCleanup(os.close, master)
        self.addCleanup(os.close, slave)
        tty.setraw(slave)
        os.set_blocking(master, False)
        done = threading.Event()

        def send():
            rest = memoryview(self.stream)
            while rest and not done.is_set():
                try:
                    rest = rest[os.write(master, rest[:2048]):]
                except BlockingIOError:
                    time.sleep(0.005)

        sender = threading.Thread(target=send)
        sender.start()
        self.addCleanup(sender.join)
        self.addCleanup(done.set)
        got = self.record(f"cap:{os.ttyname(slave)}", "--seconds", 1)
        self.assertEqual((got.uv.shape, got.gaps), ((32, 256), []))
        self.assertAlmostEqual(fit_sine(got.uv[-1, 8:], 70, 256)[0], 500, delta=1)

    def test_refusals(self):
        (self.folder / "noise").write_bytes(np.random.default_rng(1).bytes(100000))
        self.assert_refused("cap:noise", "noise: no cap framing was found")
        self.assert_refused("cap:absent", "absent: No such file")
        self.assert_refused("cap:noise,layout=fez", "hat-256")
        self.assert_refused("cap:noise,bits=14", "12 or 16", status=2)
