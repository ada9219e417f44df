"""What a text's first rows show under one dialect: its width, its comments and its header."""

from __future__ import annotations

import itertools
import re
from collections import Counter
from typing import NamedTuple

from ogive._command.columns import folded
from ogive._command.messages import shown
from ogive._command.numbers import STAND_INS, is_measured, is_number
from ogive._command.options import Options
from ogive._command.rows import Comments, Dialect, split_rows, whole_rows
from ogive._command.text import Lines

_SAMPLE_ROWS = 200
_MOST_COMMENTS = 5000  # among those
_MOST_ABOVE = 30  # rows of title and header
_DAMAGED_NUMBER = re.compile(r"\W*\d.*|.*[\s:=][^\w\s]?\d[\d.,]*|#[\w/]+[!?]")


class Row(NamedTuple):
    start: int  # the lines before it
    end: int  # and through it
    cells: list[str]
    numbers: set[int]  # the places of its plain numbers
    measured: set[int]  # and of its durations and money
    marked: bool  # it starts with the comment character

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    @property
    def values(self) -> set[int]:
        return self.numbers | self.measured


class Layout(NamedTuple):
    dialect: Dialect
    names: list[str]
    header: Row | None
    above: list[Row]  # titles and comments, which come before the data
    data: list[Row]  # the first rows of it

    @property
    def skipped(self) -> int:
        """The number of lines before the data."""
        return max((row.end for row in (*self.above, self.header) if row), default=0)

    @property
    def comments(self) -> list[int]:
        """The lines before the data that are comments, as a lone column's heading may be."""
        rows = (*self.above, self.header if self.dialect.is_column else None)
        return [row.start for row in rows if row and row.marked]

    @property
    def numeric(self) -> list[bool]:
        return self._flags(set().union(*(row.numbers for row in self.data)))

    @property
    def measured(self) -> list[bool]:
        return self._flags(set().union(*(row.measured for row in self.data)))

    def _flags(self, places: set[int]) -> list[bool]:
        return [j in places for j in range(len(self.names))]


def _sample(text: bytes, dialect: Dialect) -> list[Row]:
    mark, rows = dialect.comment.encode(), []
    marks = text.count(b"\n" + mark) if mark and mark in text else 0
    found = whole_rows(text, dialect, _SAMPLE_ROWS + min(marks, _MOST_COMMENTS))
    lines = text.split(b"\n", found[-1][1] if found else 0)
    for start, end, split in found:
        marked = bool(mark) and lines[start].startswith(mark)
        cells = [split[0].strip('"').strip()] if dialect.is_column else split
        numbers = {j for j, cell in enumerate(cells) if is_number(cell)}
        measured = {j for j, cell in enumerate(cells) if j not in numbers and is_measured(cell)}
        rows.append(Row(start, end, cells, numbers, measured, marked))
    _unmark_names(rows)
    return [row for row in rows if row.filled]


def _unmark_names(rows: list[Row]) -> None:
    """Above plain numbers, "5m" is a name if it is its column's only duration, or among names."""
    counts = Counter(j for row in rows for j in row.measured)
    numeric = {j for row in rows for j in row.numbers}
    for row in itertools.takewhile(lambda row: not row.numbers, rows):
        words = {j for j, cell in enumerate(row.cells) if cell} - row.measured
        if words & numeric or all(j in numeric and counts[j] == 1 for j in row.measured):
            row.measured.clear()


def _usual_width(rows: list[Row]) -> int:
    """Go by the rows with values, if there are any."""
    counts = Counter(len(row.cells) for row in [row for row in rows if row.values] or rows)
    return max(counts, key=lambda width: (counts[width], width), default=1)


def _comment_rule(rows: list[Row], width: int, options: Options) -> Comments:
    """Unless the user says, a line is a comment only if no row could start as it does."""
    if options.comment is not None:
        return Comments.ALL
    starts = [0 in row.values for row in rows if row.values and row.cells[0]]
    return (
        Comments.UNLESS_ERROR
        if width == 1 or 0 < len(starts) == sum(starts)
        else Comments.UNLESS_ROW
    )


def _as_names(row: Row, dialect: Dialect) -> Row:
    """Drop a comment character that stands as a cell, as in np.savetxt's "# x y"."""
    lone = dialect.runs and row.marked and row.cells[0] == dialect.comment
    return row._replace(cells=row.cells[1:]) if lone else row


def _named_by_options(rows: list[Row], width: int, options: Options) -> Row | None:
    """Find the row that holds every name asked for. What may be a position proves nothing."""
    asked = (options.column, *options.by, *(one.name for one in options.where), options.weights)
    wanted = {folded(name) for name in asked if name is not None}
    wanted = {name for name in wanted if not (name.isdecimal() and int(name) <= width)}
    for row in rows if wanted else ():
        bare = [row.cells[0][1:]] if row.marked and not row.values else []
        if wanted <= set(map(folded, row.cells + bare)):
            return row
    return None


def _text_above_values(rows: list[Row], width: int, dialect: Dialect) -> Row | None:
    """Find the first full row of the last run of text before the values."""
    used = len({j for row in rows for j, cell in enumerate(row.cells[:width]) if cell})
    found = None
    for i, row in enumerate(rows):
        unnamed_index = len(row.cells) == width and not row.cells[0]
        full = len(row.filled) >= max(used - 1, min(used, 2) - unnamed_index)
        full &= not dialect.runs or len(row.cells) == width
        if row.values:
            if full or found or len(row.cells) == width == used <= 2:
                break
        elif full and (not found or width == 1 or row.start > rows[i - 1].end):
            found = row
    return found


def _above_an_index(rows: list[Row]) -> Row | None:
    """Find the header that pandas writes for unnamed columns: ",0,1" above an index."""
    numbered = [str(j) for j in range(len(rows[0].cells) - 1)]
    indexed = len(rows) > 1 and all(row.cells[0] for row in rows[1:])
    return rows[0] if indexed and rows[0].cells == ["", *numbered] else None


def _find_header(
    rows: list[Row], comments: list[Row], width: int, dialect: Dialect, options: Options
) -> Row | None:
    if options.header is False:
        return None
    top = rows[:_MOST_ABOVE]
    start = next((row.start for row in top if row.values), None)
    leading = [_as_names(row, dialect) for row in comments if start is None or row.start < start]
    leading = [row for row in reversed(leading) if len(row.cells) == width]
    header = _named_by_options(top + leading, width, options)
    if top and not header:
        header = _text_above_values(top, width, dialect) or _above_an_index(top)
    if not header and options.comment is None:
        header = next((row for row in leading if not any(map(is_number, row.cells))), None)
    if not header and options.header:
        header = next((row for row in top if len(row.cells) == width), None)
    return header


def _names(header: Row, data: list[Row]) -> list[str]:
    """Allow for a delimiter that ends the header's line and not the rows', or the reverse."""
    names = header.cells
    width = _usual_width(data) if data else len(names)
    if any(any(row.cells[len(names) :]) for row in data if len(row.cells) == width):
        return names
    last = max((j + 1 for j, name in enumerate(names) if name), default=0)
    return (names + [""] * width)[: max(width, last)]


def _keep_damaged_values(layout: Layout, options: Options) -> Layout:
    """A column's heading must not be a value gone wrong, which is left to be refused or omitted."""
    assert layout.header
    headings = [row for row in layout.above if not row.marked] + [layout.header]
    for before, row in zip([None, *headings], headings, strict=False):
        text = folded(row.cells[0])
        under_a_name = before and before.end == row.start and " " not in before.cells[0]
        damaged = row is layout.header and (under_a_name or _DAMAGED_NUMBER.fullmatch(text))
        if damaged or text in STAND_INS | options.missing:
            above = [one for one in layout.above if before and one.start < before.start]
            data = [one for one in headings if one.start >= row.start] + layout.data
            return Layout(layout.dialect, before.cells if before else ["1"], before, above, data)
    return layout


def lay_out(text: bytes, dialect: Dialect, options: Options) -> Layout:
    sample = _sample(text, dialect)
    unmarked = [row for row in sample if not row.marked]
    if not options.comment and not dialect.is_column and not any(row.values for row in unmarked):
        unmarked = sample  # every row may start so, as colours do
    width = _usual_width(unmarked)
    dialect = dialect._replace(comments=_comment_rule(unmarked, width, options))

    skipped = set()
    if any(row.marked for row in sample):
        skipped = set(split_rows(Lines(0, text), dialect, width, []).comments.tolist())
    if dialect.comments == Comments.UNLESS_ROW:
        skipped |= {row.start for row in sample if row.marked and not row.values}
    rows = [row for row in sample if row.start not in skipped]
    comments = [row for row in sample if row.start in skipped]

    header = _find_header(rows, comments, width, dialect, options)
    if not header:
        return Layout(dialect, [str(j + 1) for j in range(width)], None, [], rows)
    data = [row for row in rows if row.start > header.start]
    above = [row for row in sample if row.start < header.start]
    layout = Layout(dialect, _names(header, data), header, above, data)
    guessed = options.header is None and not _named_by_options([header], width, options)
    commented = any(header.start <= line < data[0].start for line in skipped) if data else False
    if dialect.is_column and guessed and not commented:
        return _keep_damaged_values(layout, options)
    return layout


def header_notes(layout: Layout, column: int, first_line: int, options: Options) -> list[str]:
    """Say which lines are left out, and how the first row was read if it could be read two ways."""
    notes = [
        f"line {first_line + row.start} is taken as a heading: {shown(' '.join(row.filled))}"
        for row in layout.above
        if not row.marked
    ]
    if options.header is not None or not (row := layout.header or next(iter(layout.data), None)):
        return notes
    line = f"line {first_line + row.start}"
    cells = shown((", " if not layout.dialect.runs else " ").join(row.cells))
    if layout.header:
        name = folded(layout.names[column])
        odd = name in STAND_INS | options.missing or bool(_DAMAGED_NUMBER.fullmatch(name))
        odd = not row.marked if layout.dialect.is_column else odd or row.marked
        if odd and not _named_by_options([row], len(layout.names), options):
            notes.append(
                f"{line} is taken as a heading: {cells}; "
                "pass --no-header if it is data, or --header if it is not"
            )
    elif not layout.dialect.is_column or _may_be_a_name(layout.data):
        notes.append(
            f"{line} is read as data: {cells}; "
            "pass --header if it holds names, or --no-header if it does not"
        )
    return notes


def _may_be_a_name(rows: list[Row]) -> bool:
    """Whether a column starts with pandas' name 0, or with its only whole number, as a year."""
    first, *rest = (row.cells[0] for row in rows)
    alone = first.isdecimal() and not any(cell.lstrip("+-").isdecimal() for cell in rest)
    return bool(rest) and (first == "0" or alone)
