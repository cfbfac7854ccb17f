"""Waiting for a file that a virus scanner or a sync client holds for a moment, as on Windows."""

import time
from collections.abc import Callable
from typing import TypeVar

Result = TypeVar("Result")

# In seconds. A file that is still held after their sum is open in another program.
_PAUSES = (0.01, 0.02, 0.05, 0.1, 0.1, 0.2, 0.2, 0.3)


def when_released(step: Callable[[], Result]) -> Result:
    """Run one step on a file, and repeat it for about a second while it is refused."""
    for pause in _PAUSES:
        try:
            return step()
        except PermissionError:
            time.sleep(pause)
    return step()
