"""What both programs of a build run. Each knows by its own name which it is."""

import multiprocessing
import sys
from pathlib import Path

if __name__ == "__main__":
    # A worker is this same program started again, and goes no further than here.
    multiprocessing.freeze_support()
    from fujiedit.cli import starting

    if sys.argv[1:2] == ["--check-build"]:
        import window_check

        sys.exit(window_check.main(Path(sys.argv[2]), has_device="--no-device" not in sys.argv))
    has_window_only = Path(sys.executable).stem.endswith("-window")
    sys.exit(starting.without_terminal() if has_window_only else starting.in_terminal())
