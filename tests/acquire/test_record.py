"""galvo-cli record and replay, judged by MNE and EDFlib."""

import fcntl
import os
import random
import resource
import signal
import subprocess
import time

import mne
import numpy as np

from formats import edf_maker
from support.case import BUILD, CLI, SHARED, Case, needs_corpus


def read(path):
    return mne.io.read_raw(path, preload=True, verbose="error")


def count_with_edflib(path):
    tool = BUILD / "tests" / "tool-edflib-count"
    return int(subprocess.run([tool, path], capture_output=True, check=True).stdout)


def write_edf(path, signals, n_records, notes=None, onsets=None):
    """An EDF+ file of one-second records; `signals` maps a label to counts of 0.1 µV."""
    def fields(width, *values):
        return b"".join(str(value).ljust(width).encode() for value in values)

    n = len(signals)
    head = fields(8, 0) + fields(80, "X X X X", "Startdate 01-JAN-2020 X X X")
    head += fields(8, "01.01.20", "00.00.00", 256 * (n + 2))
    head += fields(44, "EDF+D" if onsets else "EDF+C") + fields(8, n_records, 1) + fields(4, n + 1)
    head += fields(16, *signals, "EDF Annotations") + fields(80, *[""] * (n + 1))
    head += fields(8, *["uV"] * n, "", *[-3276.8] * n, -1, *[3276.7] * n, 1)
    head += fields(8, *[-32768] * (n + 1), *[32767] * (n + 1)) + fields(80, *[""] * (n + 1))
    head += fields(8, *[len(counts) // n_records for counts in signals.values()], 1000)
    head += fields(32, *[""] * (n + 1))
    for record in range(n_records):
        for counts in signals.values():
            head += np.split(np.asarray(counts, "<i2"), n_records)[record].tobytes()
        lists = f"+{onsets[record] if onsets else record}\x14\x14\0"
        if record == 0:
            lists += "".join(f"+{onset}\x14{text}\x14\0" for onset, text in notes or [])
        head += lists.encode().ljust(2000, b"\0")
    path.write_bytes(head)


class Recording(Case):
    def start(self, *args, **options):
        process = subprocess.Popen([CLI, "record", *map(str, args)], env=self.env, cwd=self.folder,
                                   stderr=subprocess.PIPE, text=True, **options)
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        return process

    def await_file(self, name):
        deadline = time.monotonic() + 120
        while not (self.folder / name).exists():
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.01)
        return self.folder / name

    def test_seconds_give_an_exact_count(self):
        for rate, seconds in [(700, "2"), (2048, "1.25"), (125, "3"), (250, "1,3")]:
            with self.subTest(rate=rate):
                out = self.folder / f"{rate}.bdf"
                self.cli("record", "--source", f"sim:electrodes=4,rate={rate},unpaced=1", "-o", out,
                         "--seconds", seconds)
                expected = round(rate * float(seconds.replace(",", ".")))
                self.assertEqual(read(out).n_times, expected)
                self.assertEqual(read(out).info["sfreq"], rate)
                self.assertEqual(count_with_edflib(out), expected)
                self.assertEqual(out.stat().st_mode & 0o777, 0o600)

    def test_edf_keeps_fine_steps_despite_offsets(self):
        for name in ["wide.bdf", "narrow.edf"]:
            done = self.cli("record", "--source", "sim:seed=4,offset=20,unpaced=1", "-o", name,
                            "--seconds", 5)
        self.assertIn("0.2 µV", done.stderr)
        wide, narrow = read(self.folder / "wide.bdf"), read(self.folder / "narrow.edf")
        self.assertGreater(np.abs(wide.get_data()).max(), 7e-3)
        np.testing.assert_allclose(narrow.get_data(), wide.get_data(), rtol=0, atol=0.101e-6)
        self.assertEqual(count_with_edflib(self.folder / "narrow.edf"), 3500)

    def test_signals_close_the_file(self):
        for number in [signal.SIGINT, signal.SIGTERM]:
            process = self.start("--source", "sim:electrodes=4", "-o", f"{number}.bdf")
            out = self.await_file(f"{number}.bdf")
            process.send_signal(number)
            self.assertEqual(process.wait(120), 0)
            self.assertEqual(count_with_edflib(out), read(out).n_times)
            self.assertEqual(self.cli_json("info", out)["warnings"], [])

    def test_kill_at_any_moment(self):
        """The recorders write flat out, so that a kill is likely to fall inside a write."""
        source = "sim:electrodes=4,seed=5,unpaced=1"
        moments = random.Random(6)
        for run in range(6):
            process = self.start("--source", source, "-o", f"{run}.bdf")
            out = self.await_file(f"{run}.bdf")
            time.sleep(moments.uniform(0, 0.05))
            process.kill()
            process.wait()

            kept = read(out)
            seconds = kept.n_times / 700
            self.assertEqual(self.cli_json("info", out)["duration"], seconds)
            self.cli("record", "--source", source, "-o", "whole.bdf", "--force", "--seconds", seconds)
            np.testing.assert_array_equal(kept.get_data(), read(self.folder / "whole.bdf").get_data())
            subprocess.run([BUILD / "tests" / "tool-repair", out], check=True)
            self.assertEqual(count_with_edflib(out), kept.n_times)

    def test_records_are_short_and_written_at_once(self):
        """A kill costs the record being filled. Here a source stops for good after 1.4 s."""
        os.mkfifo(self.folder / "cap")
        process = self.start("--source", "cap:cap", "-o", "out.bdf")
        with open(self.folder / "cap", "r+b", buffering=0) as pipe:
            fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, 1 << 17)
            pipe.write(b"".join(bytes([0xA5, tick % 16]) + (b"\xff\xff" if tick % 2 else b"\0\0")
                                for tick in range(int(1.4 * 16384))))
            out = self.await_file("out.bdf")
            deadline = time.monotonic() + 120
            while int(out.read_bytes()[236:244]) < 2:
                self.assertLess(time.monotonic(), deadline)
                time.sleep(0.01)
            process.kill()
            process.wait()
        self.assertEqual(read(out).n_times, 256)

    def test_full_disk_keeps_what_was_written(self):
        process = self.start("--source", "sim:unpaced=1", "-o", "out.bdf", preexec_fn=lambda:
                             resource.setrlimit(resource.RLIMIT_FSIZE, (300_000, 300_000)))
        self.assertEqual(process.wait(120), 1)
        self.assertRegex(process.stderr.read().splitlines()[-1], r"out\.bdf: .*3\.5 s are kept")
        self.assertEqual(count_with_edflib(self.folder / "out.bdf"), 2450)

    def test_refusals_change_nothing(self):
        old = self.folder / "old.edf"
        write_edf(old, {"Fp1": range(100)}, 1)
        before = old.read_bytes()
        self.cli("record", "--source", "sim", "-o", old, "--seconds", 1, status=1)
        self.cli("record", "--source", f"replay:{old}", "-o", old, "--force", status=1)
        self.cli("record", "--source", "replay:absent.edf", "-o", old, "--force", status=1)
        self.cli("record", "--source", "sim", "-o", "no/such.bdf", status=1)
        self.cli("record", "--source", "sim", "-o", "new.csv", status=2)
        self.cli("record", "--source", "sim", "-o", "new.bdf", "--seconds", 0, status=2)
        for source in ["eeg", "sim:rte=5", "sim:rate", "sim:rate=fast", "sim:seed=1,seed=2", "replay"]:
            self.cli("record", "--source", source, "-o", "new.bdf", status=2)
        self.assertEqual(old.read_bytes(), before)
        self.assertEqual([path.name for path in self.folder.iterdir()], ["old.edf"])


class Replay(Case):
    def replay(self, path, name="out.bdf"):
        self.cli("record", "--source", f"replay:{path},speed=max", "-o", name)
        return self.folder / name

    def test_keeps_the_files_pace_counts_and_annotations(self):
        path = self.folder / "a,b=c.edf"
        counts = np.random.default_rng(7).integers(-32768, 32768, 200)
        write_edf(path, {"Fp1": counts}, 1, [(0.25, "Augen zu ü")])
        began = time.monotonic()
        self.cli("record", "--source", f"replay:{path}", "-o", "out.edf")
        self.assertGreaterEqual(time.monotonic() - began, 1)
        out = read(self.folder / "out.edf")
        np.testing.assert_array_equal(out.get_data(), read(path).get_data())
        self.assertEqual(list(out.annotations.description), ["Augen zu ü"])
        self.assertAlmostEqual(out.annotations.onset[0], 0.25, 5)

    def test_mixed_rates_gaps_and_a_burst_of_events(self):
        path = self.folder / "in.edf"
        notes = [(0.5, f"E{i}") for i in range(100)]
        write_edf(path, {"Fp1": np.arange(300), "ECG": np.arange(75) * 40}, 3, notes, [0, 1, 4])
        out = self.replay(path)
        info = self.cli_json("info", out)
        self.assertEqual(info["duration"], 5)
        self.assertEqual([(gap["onset"], gap["duration"]) for gap in info["gaps"]], [(2, 2)])
        self.assertEqual([(note["onset"], note["text"]) for note in info["annotations"]], notes)
        fast, slow = read(out).get_data() * 1e7
        np.testing.assert_allclose(fast[400:], np.arange(200, 300), atol=1e-6)
        np.testing.assert_allclose(slow[:197], np.arange(197) * 10, atol=1e-6)

    def test_clipping_is_noted_and_the_played_folder_is_safe(self):
        values = [5] * 700 + [300_000] * 20
        (self.folder / "in.csv").write_text("Cz\n" + "".join(f"{value}\n" for value in values))
        (self.folder / "one").mkdir()
        self.replay("in.csv,rate=10,unit=uV", "one/out.bdf")
        note, = self.cli_json("info", "one/out.bdf")["annotations"]
        self.assertEqual((note["onset"], note["text"]),
                         (70, "Replay: Cz leaves its range and is clipped"))
        self.assertIn("being played", self.cli("record", "--source", "replay:one", "-o",
                                               "one/out.bdf", "--force", status=1).stderr)

    def test_a_trigger_keeps_its_top_bit(self):
        bits = np.repeat([0x900000, 0x908001, 0x900000, 0x900002], 25)
        (self.folder / "in.bdf").write_bytes(
            edf_maker.edf([edf_maker.signal("Status", bits, 100)], 3))
        out = self.replay("in.bdf")
        np.testing.assert_array_equal(edf_maker.read_counts(out)[0] & 0xFFFFFF, bits)
        self.assertEqual([note["text"] for note in self.cli_json("info", out)["annotations"]],
                         ["Trigger 32769", "Trigger 2"])

    def test_records_are_short_at_prime_rates(self):
        for rate in [67, 257]:
            self.cli("record", "--source", f"sim:electrodes=2,rate={rate},unpaced=1",
                     "-o", f"{rate}.bdf", "--seconds", 2)
            self.assertLessEqual(float((self.folder / f"{rate}.bdf").read_bytes()[244:252]), 0.5)
            self.assertAlmostEqual(read(self.folder / f"{rate}.bdf").info["sfreq"] / rate, 1, 6)

    def test_simulated_stays_simulated(self):
        self.cli("record", "--source", "sim:electrodes=4,unpaced=1", "-o", "in.bdf", "--seconds", 1)
        self.assertTrue(self.cli_json("info", self.replay("in.bdf"))["simulated"])

    @needs_corpus
    def test_corpus(self):
        for name in ["edf/epviz_clinical_demo.edf", "bdf/mne_biosemi_73ch.bdf"]:
            with self.subTest(name):
                path = SHARED / "corpus" / name
                original = read(path).pick("eeg")
                copy = read(self.replay(path, path.stem + ".bdf"))
                np.testing.assert_allclose(
                    copy.get_data(original.ch_names[:19])[:, :original.n_times],
                    original.get_data()[:19], rtol=0, atol=0.02e-6)


class LongRecording(Case):
    def test_a_day_in_flat_memory(self):
        def peak_kib(seconds):
            env = {**self.env, "ASAN_OPTIONS": "quarantine_size_mb=0:thread_local_quarantine_size_kb=0"}
            process = subprocess.Popen(
                [CLI, "record", "--source", "sim:electrodes=2,rate=64,unpaced=1", "-o", "day.bdf",
                 "--force", "--seconds", str(seconds)],
                env=env, cwd=self.folder, stderr=subprocess.DEVNULL)
            peak = 0
            while process.poll() is None:
                with open(f"/proc/{process.pid}/status") as status:
                    peak = max([peak] + [int(line.split()[1]) for line in status if "VmHWM" in line])
                time.sleep(0.01)
            self.assertEqual(process.returncode, 0)
            return peak

        hour, day = peak_kib(3600), peak_kib(86400)
        self.assertLess(day, hour + 2048)
        self.assertEqual(count_with_edflib(self.folder / "day.bdf"), 86400 * 64)
