"""How long the sheet of a folder takes, in one process and on all cores.

python benchmarks/sheet.py FOLDER
"""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from measured import record_figure


def seconds(*words):
    started = time.perf_counter()
    subprocess.run([sys.executable, "-m", "fujiedit", *words], check=True)
    return time.perf_counter() - started


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", help="of recordings, which is left as it is")
    with tempfile.TemporaryDirectory() as scratch:
        fits = Path(scratch, "fits")
        seconds("extract", parser.parse_args().folder, "--out", fits)
        one = seconds("plot", fits, "--jobs", "1", "--out", Path(scratch, "one.pdf"))
        every = seconds("plot", fits, "--out", Path(scratch, "all.pdf"))
    record_figure("corpus", "A sheet of EmoDB, in one process", one, "s")
    record_figure("corpus", "The same on all cores", every, "s")


if __name__ == "__main__":
    main()
