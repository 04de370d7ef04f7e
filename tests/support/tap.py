"""Runs one unittest file and reports each test in TAP: tap.py FILE [NAME_PART...]"""

import importlib.util
import pathlib
import sys
import unittest


class TapResult(unittest.TestResult):
    count = 0

    def report(self, verdict, test, note="", detail=""):
        self.count += 1
        print(f"{verdict} {self.count} {test.id().replace('#', '')}{note}", flush=True)
        if detail:
            print(f"{test.id()}\n{detail}", file=sys.stderr, flush=True)

    def addSuccess(self, test):
        self.report("ok", test)

    def addSkip(self, test, reason):
        self.report("ok", test, f" # SKIP {reason}")

    def addError(self, test, err):
        super().addError(test, err)
        self.report("not ok", test, detail=self.errors[-1][1])

    addFailure = addError

    def addSubTest(self, test, subtest, err):
        if err is not None:
            self.addError(subtest, err)


def main():
    path = pathlib.Path(sys.argv[1])
    spec = importlib.util.spec_from_file_location(path.stem, path)
    module = importlib.util.module_from_spec(spec)
    sys.modules[path.stem] = module
    spec.loader.exec_module(module)
    loader = unittest.TestLoader()
    loader.testNamePatterns = [f"*{part}*" for part in sys.argv[2:]] or None
    result = TapResult()
    loader.loadTestsFromModule(module).run(result)
    print(f"1..{result.count}")
    return 0 if result.wasSuccessful() and result.count else 1


sys.exit(main())
