#!/usr/bin/python3
"""Times the patient list and the notebook with 100,000 of each, beside plain SQL and MNE.

Usage: store.py BUILD_FOLDER
"""

import pathlib
import sqlite3
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable

import mne


def report(work: str, action: Callable[[], object]) -> None:
    start = time.process_time()
    action()
    print(f"{work}\t{(time.process_time() - start) * 1000:.1f}")


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as name:
        folder = pathlib.Path(name)
        print("work\tprocessor ms", flush=True)
        subprocess.run([pathlib.Path(sys.argv[1], "tests", "tool-store-speed"), folder], check=True)

        database = sqlite3.connect(folder / "galvo.db")
        like = ("SELECT * FROM patient WHERE family_name LIKE ?1 OR given_name LIKE ?1 OR code "
                "LIKE ?1 OR birth_date LIKE ?1 ORDER BY family_name, given_name LIMIT 50")
        database.execute(like, ["%"]).fetchall()
        report("peer: SQL LIKE for “m”, accents not ignored",
               lambda: database.execute(like, ["%m%"]).fetchall())
        database.close()

        table = folder / "mne.txt"
        notes = mne.Annotations(range(100_000), 0, "Stimulus 12")
        report("peer: MNE writes as many annotations", lambda: notes.save(table))
        report("peer: MNE reads them", lambda: mne.read_annotations(table))


if __name__ == "__main__":
    main()
