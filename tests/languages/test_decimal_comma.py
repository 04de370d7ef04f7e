"""Under a German locale, people read German and programs read the same bytes as ever."""

import subprocess
import tempfile

from support.case import Case


class DecimalComma(Case):
    @classmethod
    def setUpClass(cls):
        locales = cls.enterClassContext(tempfile.TemporaryDirectory(prefix="galvo-locale-"))
        subprocess.run(["localedef", "-i", "de_DE", "-f", "UTF-8", f"{locales}/de_DE.UTF-8"],
                       check=True)
        cls.german = {"LOCPATH": locales, "LC_ALL": "de_DE.UTF-8", "LANGUAGE": "de"}

    def setUp(self):
        super().setUp()
        self.english = self.env
        # glibc leaks its copy of LOCPATH.
        self.german = {**self.env, **self.german, "ASAN_OPTIONS": "detect_leaks=0"}
        self.cli("record", "--source", "sim", "--seconds", 5, "-o", "in.bdf")

    def run_in(self, environment, *args, status=0):
        self.env = environment
        return self.cli(*args, status=status)

    def written(self, environment, name, *args):
        self.run_in(environment, *args, "--force", "-o", name)
        return (self.folder / name).read_bytes()

    def test_messages_are_german(self):
        done = self.run_in(self.german, "export", "in.bdf", "--start", 7.5, "-o", "a.csv", status=1)
        self.assertIn("liegt hinter dem Ende der Aufnahme", done.stderr)
        self.assertIn("Gerät", self.run_in(self.german, "info", "in.bdf").stdout)

    def test_files_are_the_same_and_numbers_take_either_mark(self):
        for name in ("out.csv", "out.edf"):
            export = "export", "in.bdf", "--montage", "LB-18.3", "--lff"
            expected = self.written(self.english, name, *export, "0.5")
            for typed in ("0,5", "0.5"):
                with self.subTest(name=name, typed=typed):
                    self.assertEqual(self.written(self.german, name, *export, typed), expected)

    def test_json_is_the_same(self):
        for command in (("info", "in.bdf"), ("watch", "in.bdf"), ("montages",)):
            with self.subTest(command=command):
                self.assertEqual(self.run_in(self.german, *command, "--json").stdout,
                                 self.run_in(self.english, *command, "--json").stdout)

    def test_a_recordings_header_is_the_same_in_spanish(self):
        def header(environment):
            data = self.written(environment, "new.bdf", "record", "--source", "sim", "--seconds", 1)
            # All but the start date and time.
            return data[:88], data[88:168].split()[2:], data[184:int(data[184:192])]

        self.assertEqual(header({**self.german, "LANGUAGE": "es"}), header(self.english))
