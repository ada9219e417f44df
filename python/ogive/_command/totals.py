"""Rows that a spreadsheet adds to sum up the others."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ogive._arguments.arrays import FloatArray
from ogive._command.messages import note, shown

MOST_TOTALS = 8  # rows at the end of a file
_LABEL = re.compile(
    r"(?:(?P<sum>(grand |sub-?)?(totals?|sum|summe|gesamt|totale|totaal))"
    r"|(?P<mean>average|avg|mean|mittelwert|moyenne)|count|median|min|max|minimum|maximum):?",
    re.IGNORECASE,
)


class Labelled(NamedTuple):
    """A row with a cell such as "Total"."""

    line: int
    label: str
    claim: str | None  # "sum" or "mean"


def labelled(line: int, cells: list[str]) -> Labelled | None:
    match = next(filter(None, map(_LABEL.fullmatch, cells)), None)
    if not match:
        return None
    return Labelled(line, match[0], "sum" if match["sum"] else "mean" if match["mean"] else None)


def edge_rows(rows: list[Labelled | None], is_key: Callable[[Labelled], bool]) -> list[Labelled]:
    """Give the labelled rows that these start with. If a label recurs, they are ordinary data."""
    run: list[Labelled] = []
    for row in rows:
        if row is None or is_key(row):
            break
        run.append(row)
    recurs = len({row.label for row in run}) < len(run)
    return [] if recurs or not any(row.claim for row in run) else run


class Totals:
    """The sum and count of a file's values, by which its last rows are judged."""

    def __init__(self) -> None:
        self._sum, self._count = 0.0, 0

    def add(self, values: FloatArray) -> None:
        with np.errstate(all="ignore"):
            if math.isnan(total := float(values.sum())):
                total = float((values := values[~np.isnan(values)]).sum())
        self._sum, self._count = self._sum + total, self._count + len(values)

    def is_left_out(self, row: Labelled, value: float) -> bool:
        """Leave a row out only if it is what it claims to be, and say so either way."""
        expected = self._sum / (self._count if row.claim == "mean" and self._count else 1)
        out = bool(row.claim and self._count) and math.isclose(value, expected, rel_tol=2e-3)
        if out:
            note(f"line {row.line} calls itself {_called(row)}, and is left out")
        else:
            note_read(row, f"it is not the {row.claim}" if row.claim else "it may be data")
        return out


def _called(row: Labelled) -> str:
    return f"a {'total' if row.claim == 'sum' else 'summary'} ({shown(row.label)})"


def note_read(row: Labelled, reason: str) -> None:
    note(
        f"line {row.line} calls itself {_called(row)}, and is read, since {reason}; "
        f"to leave it out, pass --where COLUMN!={row.label}"
    )
