"""Lets `python -m fujiedit` stand for `fujiedit`."""

import sys

from fujiedit.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
