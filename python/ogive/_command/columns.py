"""Finding the columns that the options name."""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence

from ogive._command.messages import listed, note, shown
from ogive._command.options import Options


def folded(name: str) -> str:
    """Drop what people do not see as a difference between two names."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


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
