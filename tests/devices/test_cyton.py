"""The Cyton through galvo-cli, against a model of the board on a pseudo-terminal."""

import fcntl
import threading

import numpy as np

from devices.mocks import Cyton, RecordingCase


class CytonTest(RecordingCase):
    def plug_in(self, **settings):
        self.source = f"cyton:{self.folder}/port"
        return self.enterContext(Cyton(self.folder / "port", **settings))

    def test_gains_dropped_packets_and_garbage(self):
        def spoil(number, packet):
            if number == 100:
                return b"\xA0Failure$$$\xC0" + packet
            return packet[:20] if number == 150 else b"" if 250 <= number < 260 else packet

        board = self.plug_in(spoil=spoil)
        got = self.record(self.source + ",gain.2=1,gain.3=8,bipolar.3=1,layout=openbci",
                          "--seconds", 1.6)
        self.assertEqual(board.commands[:5], ["s", "v", "x2000110X", "x3040000X", "b"])
        self.assertEqual((got.rate, got.labels[0]), (250, "Fp1"))
        self.assertEqual(got.gaps, [(150, 1), (250, 10)])
        expected = np.outer(np.arange(1, 9), np.arange(400))
        np.testing.assert_allclose(got.uv[:, got.good], expected[:, got.good], atol=0.6)

    def test_daisy(self):
        self.plug_in(daisy=True)
        got = self.record(self.source, "--seconds", 0.8)
        self.assertEqual((got.rate, got.uv.shape, got.gaps), (125, (16, 100), []))
        conversions = 2 * np.arange(100)
        np.testing.assert_allclose(got.uv[7], 8 * (conversions + 0.5), atol=0.04)
        np.testing.assert_allclose(got.uv[8], 9 * (conversions + 1.5), atol=0.04)

    def test_old_firmware_with_the_daisy_left_out(self):
        self.plug_in(daisy=True, old=True)
        got = self.record(self.source + ",channels=8,gain.1=12", "--seconds", 0.2)
        np.testing.assert_allclose(got.uv[0], np.arange(50), atol=0.06)

    def test_loss_longer_than_the_counter(self):
        self.plug_in(spoil=lambda number, packet: b"" if 50 <= number < 330 else packet)
        got = self.record(self.source, "--seconds", 2)
        self.assertEqual(got.gaps, [(50, 280)])
        self.assertAlmostEqual(got.uv[0, -1], 499, delta=0.04)

    def test_unplugged_and_plugged_in_again(self):
        def spoil(number, packet):
            if number == 70:
                board.replug(0.7)
            if number > 70 and board.counter == 375:
                enough.set()
            return b"" if 50 <= number <= 70 else packet

        enough = threading.Event()
        board = self.plug_in(spoil=spoil)
        got = self.record_until(self.source + ",gain=12", enough)
        self.assertEqual([first for first, count in got.gaps], [50])
        # The ramp says when each sample was taken; the clock that settled the gap has jitter.
        resumed = sum(got.gaps[0])
        self.assertAlmostEqual((got.uv[0, resumed] - resumed + 1250) % 2500, 1250, delta=250)
        self.assertGreaterEqual(board.commands.count("x1050110X"), 2)
        self.assertIn("Check its cable", got.warnings)

    def test_impedance_of_known_resistors(self):
        ohms = [0, 1000, 4700, 10000, 22000, 51000, 220000, 1000000]
        board = self.plug_in(ohms=ohms)
        electrodes = self.cli_json("impedance", "--source", self.source)["electrodes"]
        self.assertEqual([each["name"] for each in electrodes], [f"Ch{n}" for n in range(1, 9)])
        np.testing.assert_allclose([each["ohms"] for each in electrodes], ohms, rtol=0.01, atol=30)
        self.assertFalse(board.lead_off.any())

    def test_self_test_with_the_boards_square_wave(self):
        board = self.plug_in()
        report = self.cli_json("self-test", "--source", self.source + ",gain.2=8")
        outcomes = {part["name"]: part["outcome"] for part in report["parts"]}
        self.assertEqual([outcomes[name] for name in ("zero", "gain", "notch")],
                         ["passed", "passed", "not-tested"])
        np.testing.assert_allclose([each["scale"] for each in report["channels"]], 1, atol=0.002)
        self.assertEqual((board.step, board.gains[1]), (None, 8))

    def test_refusals(self):
        self.assert_refused("cyton:/dev/null", "not a serial port")
        self.assert_refused("cyton:/dev/null,gain=5", "1, 2, 4, 6, 8, 12 or 24", status=2)
        board = self.plug_in(board_on=False)
        self.assert_refused(self.source, "Set the board's switch to PC")
        board.board_on = True
        self.assert_refused(self.source + ",channels=16", "has no Daisy")
        fcntl.flock(board.slave, fcntl.LOCK_EX)
        self.assert_refused(self.source, "Close the other program")
