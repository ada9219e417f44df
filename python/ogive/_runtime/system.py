"""Where Windows and macOS differ from Linux."""

from __future__ import annotations

import contextlib
import errno
import glob
import os
import re
import sys
import time
from collections.abc import Callable
from typing import TypeVar

_T = TypeVar("_T")

WINDOWS = os.name == "nt"
_PAUSES = [0.001 * 2**i for i in range(11)]  # two seconds in all


def flush_to_disk(descriptor: int) -> None:
    """On macOS, fsync leaves the data in the drive's cache."""
    if sys.platform == "darwin":
        import fcntl

        with contextlib.suppress(OSError):  # not every file system can
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)
            return
    os.fsync(descriptor)


def when_free(action: Callable[[], _T]) -> _T:
    """Windows cannot replace a file that someone has open, or open one that is being replaced."""
    for pause in _PAUSES if WINDOWS else ():
        with contextlib.suppress(PermissionError):
            return action()
        time.sleep(pause)
    return action()


def is_closed_pipe(error: OSError) -> bool:
    """Windows calls a write to a pipe with no reader an invalid argument."""
    return isinstance(error, BrokenPipeError) or (WINDOWS and error.errno == errno.EINVAL)


def expanded(path: str) -> list[str]:
    """Windows' shells leave * and ? to the program. No name there holds one, but it may hold [."""
    drive, rest = os.path.splitdrive(path)
    if not WINDOWS or not re.search(r"[*?]", rest):
        return [path]
    if not (found := sorted(glob.glob(drive + rest.replace("[", "[[]")))):
        raise ValueError(f"no file matches {path}")
    return found
