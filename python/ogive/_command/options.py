"""What the readers are told, and what they give."""

from __future__ import annotations

import dataclasses
import sys
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from ogive._input import FloatArray, RealArray

MAX_LINE = 1 << 20  # bytes in a line, or in a row with quoted line breaks
MAX_KEYS = 100_000


@dataclasses.dataclass(frozen=True)
class Options:
    column: str | None = None
    by: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    missing: frozenset[str] = frozenset()  # each as `folded` gives it


class Block(NamedTuple):
    """Values, with NaN for an empty cell. With --by, each has the number of a key; "" is empty."""

    values: FloatArray
    codes: RealArray | None = None
    keys: Sequence[str] = ()


def folded(name: str) -> str:
    """Drop what people do not see as a difference between two names."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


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


def find_column(names: Sequence[str], wanted: str, option: str) -> int:
    """Match a name exactly, or else in any case and spacing, or else as a position from 1."""
    found = [i for i, name in enumerate(names) if name == wanted]
    found = found or [i for i, name in enumerate(names) if folded(name) == folded(wanted)]
    if len(found) > 1:
        places = " or ".join(str(i + 1) for i in found[:5])
        raise ValueError(f"several columns are named {shown(wanted)}: pass {option} {places}")
    if not found and wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    if not found:
        raise ValueError(f"there is no column {shown(wanted)}; the columns are {listed(names)}")
    return found[0]


def choose_columns(
    names: Sequence[str], numeric: Sequence[bool], options: Options
) -> tuple[int, int | None]:
    """Give the column of values and that of keys. Unless named, the first must be obvious."""
    by = None if options.by is None else find_column(names, options.by, "--by")
    if options.column is not None:
        return find_column(names, options.column, "--column"), by
    others = [i for i in range(len(names)) if i != by]
    if len(candidates := others if len(others) == 1 else [i for i in others if numeric[i]]) != 1:
        raise ValueError(f"say which column to read with --column; the columns are {listed(names)}")
    if len(others) > 1:
        note(f"reading the column {shown(names[candidates[0]])}, the only one of numbers")
    return candidates[0], by
