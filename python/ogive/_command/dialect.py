"""Finding what separates a text's cells, by trying each delimiter on its first rows."""

from __future__ import annotations

import re

from ogive._command.header import Layout, lay_out
from ogive._command.messages import note, shown
from ogive._command.options import Options
from ogive._command.rows import Dialect
from ogive._command.text import Lines

_DELIMITERS = "\t;|,"  # the later are likelier to stand inside a cell
_EXCEL_HINT = re.compile(rb'"?sep=([\t -!#-~])"?\n', re.IGNORECASE)


def _has_values(layout: Layout) -> bool:
    return any(layout.numeric) or any(layout.measured)


def _only_values(layout: Layout) -> bool:
    return bool(layout.data) and all(len(row.values) == len(row.cells) for row in layout.data)


def _share_of_width(layout: Layout) -> float:
    """Give the share of the rows that have the table's number of cells."""
    return sum(len(row.cells) == len(layout.names) for row in layout.data) / (len(layout.data) or 1)


def _header_fits(layout: Layout) -> bool:
    return layout.header is not None and (_share_of_width(layout) > 0 or not layout.data)


class _Trials:
    """The layouts of one text under several dialects."""

    def __init__(self, head: Lines, options: Options) -> None:
        self._head, self._options = head, options

    def of(self, delimiter: str, *, runs: bool = False) -> Layout:
        options = self._options
        comment = "#" if options.comment is None else options.comment
        dialect = Dialect(delimiter, runs, options.quotes and delimiter != "\n", comment)
        return lay_out(self._head.text, dialect, options)

    def given(self, delimiter: str) -> Layout:
        """A space stands for a run of them, unless single ones give a regular table."""
        single = self.of(delimiter)
        if delimiter != " ":
            return single
        used = {j for row in single.data for j, cell in enumerate(row.cells) if cell}
        regular = _share_of_width(single) == 1 and len(used) == len(single.names)
        return single if regular else self.of(" ", runs=True)

    def found(self) -> Layout:
        """Take the first reading that the text bears out, from the surest to the least sure."""
        tried = [self.of(one) for one in _DELIMITERS if one.encode() in self._head.text]
        tables = [table for table in tried if len(table.names) > 1]
        for table in tables:
            if _has_values(table) and _header_fits(table):
                return table
        tables = [x for x in tables if not x.header or _header_fits(x) or _has_values(x)]
        with_values = [table for table in tables if _has_values(table)]

        column = self.of("\n")
        if _only_values(column):
            return self._column_or(column, with_values)
        spaced = self.of(" ", runs=True)
        aligned = len(spaced.names) > 1 and _has_values(spaced) and _share_of_width(spaced) > 0.5
        aligned &= 2 * sum(bool(row.values) for row in column.data) <= len(column.data)
        for table in with_values:
            decimal_commas = table.dialect.delimiter == "," and not _only_values(table)
            worse = _share_of_width(table) <= 0.5 or (decimal_commas and _only_values(spaced))
            if not (aligned and worse):
                return table
        if aligned:
            return spaced
        return next(iter(tables), column) if not _has_values(column) else column

    def _column_or(self, column: Layout, tables: list[Layout]) -> Layout:
        """Each line is a number, but "1,5" and "1 234" are also rows of two."""
        options = self._options
        by_position = options.column is not None or bool(options.by)
        if all(" " in row.cells[0] and row.numbers for row in column.data):
            spaced = self.of(" ", runs=True)
            if _header_fits(spaced) or (by_position and not column.header):
                return spaced
        table = tables[0] if tables and tables[0].dialect.delimiter == "," else None
        named = column.header is not None and not column.header.marked
        if not table or named or options.decimal == ",":
            return column
        first = options.column in (None, "1", column.names[0]) and not options.by
        if by_position and not (column.header and first):
            return table
        row = next(row for row in table.data if len(row.cells) > 1)
        cell = f"line {self._head.first + row.start}: {shown(','.join(row.cells))}"
        if column.header:
            note(f"{cell} is read as one number; if it is several, pass --delimiter ,")
            return column
        raise ValueError(
            f"{cell} could be one number or several; "
            "pass --decimal , or else --column with a position"
        )


def find_layout(head: Lines, options: Options) -> tuple[Layout, Lines]:
    """Give the layout, and the first lines without any that only names the delimiter."""
    delimiter = options.delimiter
    if hint := _EXCEL_HINT.match(head.text):
        head, delimiter = head.after(1), delimiter or hint[1].decode()
    trials = _Trials(head, options)
    return trials.given(delimiter) if delimiter else trials.found(), head
