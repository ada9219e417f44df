"""Working out from a text's first lines what parts its cells, and where its data start."""

from __future__ import annotations

import csv
import itertools
import re
from collections import Counter
from typing import NamedTuple

from ogive._command.columns import folded
from ogive._command.messages import shown
from ogive._command.numbers import STAND_INS, is_number
from ogive._command.options import Options

SAMPLE_ROWS = 200
_MOST_ABOVE = 30  # rows of title and header
_DAMAGED_NUMBER = re.compile(r"\W*\d.*|.*[\s:=][^\w\s]?\d[\d.,]*|#[\w/]+[!?]")


class Row(NamedTuple):
    start: int  # the lines before it
    end: int  # and through it
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell.strip()]


class Layout(NamedTuple):
    delimiter: str | None  # None for one cell a line
    names: list[str]
    numeric: list[bool]
    skipped: int  # lines before the data
    title: list[Row]


def _rows(lines: list[str], delimiter: str | None) -> list[Row]:
    """Give the first rows that are not empty."""
    if delimiter is None:
        rows = (Row(i, i + 1, [line.strip().strip('"')]) for i, line in enumerate(lines))
        return list(itertools.islice((row for row in rows if row.filled), SAMPLE_ROWS))
    reader, found, start = csv.reader(lines, delimiter=delimiter), [], 0
    try:
        for cells in reader:
            if (row := Row(start, start := reader.line_num, cells)).filled:
                found.append(row)
            if len(found) == SAMPLE_ROWS:
                break
    except csv.Error:  # a huge cell, or an open quote: the reader proper will judge
        pass
    return found


def _width(rows: list[Row]) -> int:
    """Give the usual number of cells, going by the rows with numbers if there are any."""
    data = [row for row in rows if any(map(is_number, row.cells))] or rows
    counts = Counter(len(row.cells) for row in data)
    return max(counts, key=lambda width: (counts[width], width), default=1)


def _header(rows: list[Row], width: int, options: Options) -> int | None:
    """Find the row of names: by the names asked for, or else as the text above the numbers."""
    wanted = {folded(name) for name in (options.column, *options.by) if name is not None}
    rows = rows[:_MOST_ABOVE]
    for i, row in enumerate(rows):
        named = wanted and wanted <= set(map(folded, row.cells))
        if named and not (all(map(str.isdecimal, wanted)) and max(map(int, wanted)) <= width):
            return i
    used = {j for row in rows for j, cell in enumerate(row.cells[:width]) if cell.strip()}
    found = None
    for i, row in enumerate(rows):
        full = len(row.filled) >= max(len(used) - 1, min(len(used), 2))  # an index has no name
        if any(map(is_number, row.filled)):
            if full or found is not None or len(row.cells) == width == len(used) <= 2:
                break
        elif full and (found is None or width == 1 or row.start > rows[i - 1].end):
            found = i
    return found


def _lay_out(lines: list[str], delimiter: str | None, options: Options) -> tuple[Layout, bool]:
    """Give the layout with this delimiter, and whether a header of the same width bears it out."""
    rows = _rows(lines, delimiter)
    width = _width(rows)
    at = _header(rows, width, options)
    if at is not None and len(rows[at].cells) < 2 <= width:
        return Layout(delimiter, [""] * width, [], 0, []), False
    data = rows if at is None else rows[at + 1 :]
    names = [] if at is None else [cell.strip() for cell in rows[at].cells]
    width = _width(data) if data else width
    if at is None:
        names = [str(j + 1) for j in range(width)]
    elif not any(cell.strip() for row in data for cell in row.cells[len(names) :]):
        names = (names + [""] * width)[: max(width, max(j + 1 for j, x in enumerate(names) if x))]
    numeric = [
        any(is_number(row.cells[j]) for row in data if j < len(row.cells))
        for j in range(len(names))
    ]
    skipped, title = (0, []) if at is None else (rows[at].end, rows[:at])
    return Layout(delimiter, names, numeric, skipped, title), at is not None and len(names) == width


def _one_column(lines: list[str], options: Options) -> Layout:
    layout, named = _lay_out(lines, None, options)
    above = [row for row in _rows(lines, None) if row.end <= layout.skipped]
    if not named or (options.column and folded(options.column) == folded(layout.names[0])):
        return layout
    # A heading must not be a value gone wrong: such a line is left to be refused, or omitted.
    for i, row in enumerate(above):
        text, last = folded(row.cells[0]), i == len(above) - 1
        under_a_name = i > 0 and row.start == above[i - 1].end and " " not in above[i - 1].cells[0]
        if text in STAND_INS | options.missing or (
            last and (under_a_name or _DAMAGED_NUMBER.fullmatch(text))
        ):
            return layout._replace(skipped=row.start, title=above[: max(i - 1, 0)])
    return layout._replace(title=above[:-1] if options.column else above)


def find_layout(lines: list[str], options: Options) -> Layout:
    delimiter = options.delimiter
    first = lines[0].strip("\r\n").strip('"') if lines else ""
    if len(first) == 5 and first.lower().startswith("sep="):  # Excel's hint
        lines, delimiter = ["\n", *lines[1:]], delimiter or first[4]
        layout = _lay_out(lines, delimiter, options)[0]
        return layout._replace(skipped=max(layout.skipped, 1))
    if delimiter:
        return _lay_out(lines, delimiter, options)[0]

    tried = [_lay_out(lines, one, options) for one in "\t;|," if any(one in x for x in lines)]
    tables = [(layout, named) for layout, named in tried if len(layout.names) > 1]
    tables.sort(key=lambda table: not any(table[0].numeric))
    for layout, named in tables:
        if named:
            return layout
    single = _one_column(lines, options)
    data = [row for row in _rows(lines, None) if row.start >= single.skipped]
    if not tables or (data and all(is_number(row.cells[0]) for row in data)):
        split = [row for row in data if "," in lines[row.start] and '"' not in lines[row.start]]
        if not split or not tables or single.skipped or options.decimal == ",":
            return single
        if not options.column and not options.by:
            raise ValueError(
                f"line {split[0].end}: {shown(split[0].cells[0])} could be one number or several; "
                "pass --decimal , or else --column with a position"
            )
    return next((layout for layout, _ in tables if layout.numeric), single)
