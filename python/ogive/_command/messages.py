"""Notes on standard error, and users' text made safe to show."""

from __future__ import annotations

import contextlib
import os
import sys
from collections.abc import Sequence
from typing import TextIO


def escaped(text: str) -> str:
    """Make text safe for a terminal."""
    return (
        text
        if text.isprintable()
        else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
    )


def shown(text: str) -> str:
    """Quote the start of a cell or a name, for a message."""
    return repr(text[:40]) + "..." * (len(text) > 40)


def abandon(stream: TextIO) -> None:
    """Drop what a stream could not write, or Python tries again at exit and complains."""
    with contextlib.suppress(OSError, ValueError), open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())


def note(message: str) -> None:
    """A note that cannot be written does not stop the report."""
    if sys.stderr is not None:
        try:
            print(f"ogive: {escaped(message)}", file=sys.stderr, flush=True)
        except OSError:
            abandon(sys.stderr)


def listed(names: Sequence[str]) -> str:
    return ", ".join(map(shown, names[:20])) + ", ..." * (len(names) > 20)
