"""Lets `python -m fujiedit` stand for `fujiedit`."""

import sys

from fujiedit.cli.starting import in_terminal

if __name__ == "__main__":
    sys.exit(in_terminal())
