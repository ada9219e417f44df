"""Finding the columns that the options name."""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from ogive._command.messages import listed, note, shown
from ogive._command.options import Options


class Columns(NamedTuple):
    """Positions from 0. `by` and `where` have one for each such option, in order."""

    value: int
    by: tuple[int, ...]
    where: tuple[int, ...]
    weights: int | None

    @property
    def used(self) -> list[int]:
        weights = () if self.weights is None else (self.weights,)
        return sorted({self.value, *self.by, *self.where, *weights})


def folded(name: str) -> str:
    """Drop what people do not see as a difference between two names."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def find_column(names: Sequence[str], wanted: str, option: str) -> int:
    """Match a name exactly, or else in any case and spacing, or else as a position from 1."""
    found = [i for i, name in enumerate(names) if name == wanted]
    found = found or [i for i, name in enumerate(names) if folded(name) == folded(wanted)]
    if not found and names and folded(names[0]).removeprefix("#").strip() == folded(wanted):
        return 0  # the header is written as a comment
    if len(found) > 1:
        places = " or ".join(str(i + 1) for i in found[:5])
        raise ValueError(f"several columns are named {shown(wanted)}: pass {option} {places}")
    if not found and wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    if not found:
        raise ValueError(f"there is no column {shown(wanted)}; the columns are {listed(names)}")
    return found[0]


def choose_columns(
    names: Sequence[str], numeric: Sequence[bool], options: Options, measured: Sequence[bool] = ()
) -> Columns:
    """Find the columns of any format. Unless it is named, that of the values must be obvious.

    `numeric` marks the columns of plain numbers, and `measured` those of durations or money.
    """
    by = tuple(find_column(names, name, "--by") for name in options.by)
    where = tuple(find_column(names, condition.name, "--where") for condition in options.where)
    weights = None if options.weights is None else find_column(names, options.weights, "--weights")
    if options.column is not None:
        return Columns(find_column(names, options.column, "--column"), by, where, weights)
    others = [i for i in range(len(names)) if i not in by and i != weights]
    with_units = [i for i in others if measured and measured[i]]
    plain = [i for i in others if numeric[i] and i not in with_units]
    fixed = {i for i, condition in zip(where, options.where, strict=True) if condition.equal}
    candidates = others if len(others) == 1 else [i for i in plain if i not in fixed] or with_units
    if len(candidates) != 1:
        raise ValueError(f"say which column to read with --column; the columns are {listed(names)}")
    if len(others) > 1:
        passed_over = [names[i] for i in with_units if i not in candidates]
        note(
            f"reading the column {shown(names[candidates[0]])}, the only one of numbers"
            + f"; for the durations or money in {listed(passed_over)}, pass --column"
            * bool(passed_over)
        )
    return Columns(candidates[0], by, where, weights)
