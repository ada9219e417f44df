"""Splitting lines into rows and cells, which the core does, once the dialect is known."""

from __future__ import annotations

import enum
from typing import NamedTuple

import numpy as np

from ogive import _core
from ogive._arguments.arrays import RealArray
from ogive._command.cells import Cells
from ogive._command.options import MAX_LINE
from ogive._command.text import Decoder, Lines


class Comments(enum.IntEnum):
    """Which lines that start with the comment character are comments, as in text/rows.hpp."""

    NONE = 0
    ALL = 1
    UNLESS_ERROR = 2  # all but a spreadsheet's error, such as #N/A
    UNLESS_ROW = 3  # those that do not have the table's number of cells


class Dialect(NamedTuple):
    delimiter: str  # a line feed for one cell a line
    runs: bool = False  # runs of spaces and tabs separate the cells
    quotes: bool = True
    comment: str = "#"
    comments: Comments = Comments.ALL

    @property
    def is_column(self) -> bool:
        return self.delimiter == "\n"


class Rows(NamedTuple):
    """The rows of some lines. Each line's number here counts from 0 at the first of those."""

    columns: dict[int, Cells]
    lines: RealArray  # where each row starts
    bad: RealArray
    bad_width: int  # the number of cells in the first bad line, or 0 if its quotes are at fault
    comments: RealArray
    first_marked: int  # the first row that starts with the comment character, or -1
    first_spanning: int  # the first row with a quoted line break, or -1
    left: Lines | None  # a last row whose quote the next lines may close


def split_rows(lines: Lines, dialect: Dialect, width: int, wanted: list[int]) -> Rows:
    if dialect.is_column and dialect.comment.encode() not in lines.text:  # nothing to take out
        offsets = lines.offsets
        places = np.arange(len(offsets) - 1, dtype=np.int32)
        return Rows(
            {0: Cells(lines.text, offsets)}, places, places[:0], 0, places[:0], -1, -1, None
        )
    columns, places, bad, bad_width, comments, marked, spanning, used, used_lines = (
        _core.split_rows(lines.text, dialect, width, wanted, 0 if lines.last else MAX_LINE)
    )
    cells = {j: Cells(*column) for j, column in zip(wanted, columns, strict=True)}
    left = Lines(lines.first + used_lines, lines.text[used:]) if used < len(lines.text) else None
    return Rows(cells, places, bad, bad_width, comments, marked, spanning, left)


def whole_rows(text: bytes, dialect: Dialect, most: int) -> list[tuple[int, int, list[str]]]:
    """Give the first rows that are not blank: the lines before and through each, and its cells."""
    decode = Decoder()
    return [
        (start, end, [decode(cell, quiet=True).strip() for cell in cells])
        for start, end, cells in _core.first_rows(text, dialect, most)
    ]
