"""Notes on standard error, and users' text made safe to show."""

from __future__ import annotations

import sys
from collections.abc import Sequence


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


def note(message: str) -> None:
    print(f"ogive: {escaped(message)}", file=sys.stderr)


def listed(names: Sequence[str]) -> str:
    return ", ".join(map(shown, names[:20])) + ", ..." * (len(names) > 20)
