"""Reading text: find the dialect, split the rows, read the cells."""

from __future__ import annotations

import dataclasses
import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ogive._arguments.arrays import RealArray
from ogive._command.ahead import map_ahead
from ogive._command.cells import Cells, KeyReader, passing
from ogive._command.columns import Columns, choose_columns
from ogive._command.dialect import find_layout
from ogive._command.header import Layout, header_notes
from ogive._command.messages import note, shown
from ogive._command.numbers import NumberReader
from ogive._command.options import MAX_LINE, Block, Options
from ogive._command.rows import Rows, split_rows, whole_rows
from ogive._command.text import Decoder, Lines
from ogive._command.totals import MOST_TOTALS, Labelled, Totals, edge_rows, labelled, note_read


@dataclasses.dataclass
class Skipped:
    """Lines of one kind that were left out."""

    count: int = 0
    first: int = 0

    def add(self, lines: RealArray) -> None:
        if len(lines):
            self.first = min(self.first or int(lines[0]), int(lines[0]))
            self.count += len(lines)

    def note(self, kind: str, advice: str = "") -> None:
        if self.count == 1:
            note(f"1 {kind} line is skipped: line {self.first}{advice}")
        elif self.count:
            note(f"{self.count:,} {kind} lines are skipped, from line {self.first} on{advice}")


class _Split(NamedTuple):
    """Some lines' rows, and the cells and lines of those that pass every --where."""

    source: Lines
    rows: Rows
    cells: dict[int, Cells]
    lines: RealArray


class _Table:
    """`split` may run on any thread and changes nothing. `read` takes its results in order."""

    def __init__(self, layout: Layout, columns: Columns, options: Options) -> None:
        self._dialect, self._width = layout.dialect, len(layout.names)
        self._columns, self._options, self._decode = columns, options, Decoder()
        delimiter = None if layout.dialect.is_column else layout.dialect.delimiter
        self._values = NumberReader(options, delimiter, self._decode)
        self._weights = NumberReader(options, delimiter, self._decode, weights=True)
        self._keys = [KeyReader(self._decode) for _ in columns.by]
        self._totals, self._started = Totals(), False
        self._noted: set[str] = set()
        self.bad, self.comments = Skipped(), Skipped()
        self.filtered = 0

    def split(self, source: Lines) -> _Split:
        columns = self._columns
        rows = split_rows(source, self._dialect, self._width, columns.used)
        cells, lines = rows.columns, rows.lines
        if columns.where:
            tests = zip(columns.where, self._options.where, strict=True)
            passed = [passing(cells[j], condition, self._decode) for j, condition in tests]
            kept = np.flatnonzero(np.logical_and.reduce(passed))
            read = {columns.value, *columns.by, columns.weights}
            cells, lines = {j: cells[j].take(kept) for j in cells if j in read}, lines[kept]
        cells[columns.value].numbers(self._values.mark)
        if columns.weights is not None:
            cells[columns.weights].numbers(self._weights.mark)
        for j in columns.by:
            cells[j].distinct()
        return _Split(source, rows, cells, lines)

    def read(self, split: _Split) -> Block:
        self._account_for_lines(split.source, split.rows)
        self.filtered += len(split.rows.lines) - len(split.lines)
        known = [len(reader.labels) for reader in self._keys]
        block, lines = self._read_cells(split)
        if self._dialect.is_column:
            return block
        if not self._started and len(split.rows.lines):
            self._started = True
            for row, _ in self._edge(split, split.rows.lines[:MOST_TOTALS], block, lines, known):
                if not split.source.last or row.line < split.source.first + lines[-1]:
                    note_read(row, "only a file's last rows can be left out")
        if not split.source.last:
            self._totals.add(block.values)
            return block
        last = self._edge(split, split.rows.lines[::-1][:MOST_TOTALS], block, lines, known)
        self._totals.add(block.values[: len(lines) - len(last)])
        kept = np.ones(len(lines), bool)
        for row, i in reversed(last):
            kept[i] = not self._totals.is_left_out(row, block.values[i])
        return block.rows_at(kept)

    def _note_once(self, line: int, message: str) -> None:
        if message not in self._noted:
            self._noted.add(message)
            note(f"line {line} {message}")

    def _account_for_lines(self, source: Lines, rows: Rows) -> None:
        if len(rows.bad) and not self._options.skip_bad_lines:
            line = int(rows.bad[0])
            fault = self._fault(source[line], rows.bad_width)
            raise ValueError(f"line {source.first + line}: {fault}")
        self.bad.add(rows.bad.astype(np.int64) + source.first)
        self.comments.add(rows.comments.astype(np.int64) + source.first)
        if rows.first_spanning >= 0:
            self._note_once(
                source.first + rows.first_spanning,
                "has a quoted cell with line breaks, so its lines count as one row; "
                "if quotes are ordinary characters here, pass --no-quotes",
            )

    def _fault(self, line: bytes, cells: int) -> str:
        if cells == 0:
            return (
                "a quote opens here and is not closed at the end of a cell, in a row of the "
                f"table's width and of at most {MAX_LINE:,} bytes; pass --no-quotes if quotes are "
                "ordinary characters, or --skip-bad-lines"
            )
        between = "spaces" if self._dialect.runs else repr(self._dialect.delimiter)
        return (
            f"{shown(self._decode(line, quiet=True).rstrip())} has {cells} cells, where the table "
            f"has {self._width} separated by {between}; to leave such lines out, "
            "pass --skip-bad-lines"
            + ", or if its quotes are ordinary characters, --no-quotes"
            * (self._dialect.quotes and b'"' in line)
        )

    def _read_cells(self, split: _Split) -> tuple[Block, RealArray]:
        """Give the rows whose numbers could be read, and their lines."""
        source, rows, cells, lines = split
        columns = self._columns

        def line_of(i: int) -> int:
            return source.first + int(lines[i])

        # Of the rows that start like a comment, those with no number and a space next are comments.
        marked = prose = np.zeros(len(lines), bool)
        if rows.first_marked >= 0:
            text, starts = np.frombuffer(source.text, np.uint8), source.offsets[lines]
            marked = text[starts] == ord(self._dialect.comment)
            prose = marked & np.isin(text[starts + 1], list(b" #"))
        excused = prose | self._options.skip_bad_lines
        values, bad = self._values.read(cells[columns.value], line_of, excused)
        weights = None
        if columns.weights is not None:
            weights, bad_weights = self._weights.read(cells[columns.weights], line_of, excused)
            bad |= bad_weights
        keys = tuple(read(cells[j]) for read, j in zip(self._keys, columns.by, strict=True))
        if rows.first_marked >= 0 and (marked := marked & ~bad).any():
            self._note_once(
                line_of(int(marked.argmax())),
                "starts with # and is read as a row; to skip such lines, pass --comment '#'",
            )
        if not bad.any():
            return Block(values, keys, weights), lines
        self.comments.add(lines[bad & prose].astype(np.int64) + source.first)
        self.bad.add(lines[bad & ~prose].astype(np.int64) + source.first)
        return Block(values, keys, weights).rows_at(~bad), lines[~bad]

    def _edge(
        self, split: _Split, edge: RealArray, block: Block, lines: RealArray, known: list[int]
    ) -> list[tuple[Labelled, int]]:
        """Give the rows like totals that the lines of `edge` start with, and their places."""
        source = split.source

        def row_at(line: int) -> Labelled | None:
            found = whole_rows(source.text[source.offsets[line] :], self._dialect, 1)
            asked = {one.text for one in self._options.where if one.equal}
            return labelled(source.first + line, [x for x in found[0][2] if x not in asked])

        def place(row: Labelled) -> int | None:
            i = int(np.searchsorted(lines, row.line - source.first))
            return i if i < len(lines) and lines[i] == row.line - source.first else None

        def is_key(row: Labelled) -> bool:
            """Whether its label is a key of --by that another row has too."""
            i = place(row)
            return i is not None and any(
                labels[codes[i]] == row.label and (codes[i] < n or (codes == codes[i]).sum() > 1)
                for (codes, labels), n in zip(block.keys, known, strict=True)
            )

        run = edge_rows([row_at(line) for line in edge.tolist()], is_key)
        return [(row, i) for row in run if (i := place(row)) is not None]


def read_text(blocks: Iterator[Lines], options: Options) -> Iterator[Block]:
    blocks = itertools.dropwhile(lambda lines: lines.text.isspace(), blocks)
    if (head := next(blocks, None)) is None:
        return
    layout, head = find_layout(head, options)
    if layout.dialect.is_column and options.by:
        raise ValueError(
            "--by needs a table of two or more columns; if this is one, pass --delimiter"
        )
    columns = choose_columns(layout.names, layout.numeric, options, layout.measured)
    for message in header_notes(layout, columns.value, head.first, options):
        note(message)

    table, left = _Table(layout, columns, options), None
    table.comments.add(head.first + np.array(layout.comments, np.int64))
    blocks = itertools.chain([head.after(layout.skipped)], blocks)
    # Each block is split as if it began a row, and again in the rare case that it does not.
    for ahead in map_ahead(table.split, blocks, options.workers):
        split = ahead if left is None else table.split(left + ahead.source)
        left = split.rows.left
        yield table.read(split)
    if options.comment is None:
        table.comments.note("comment", "; if # starts none here, give --comment another character")
    table.bad.note("bad")
    if table.filtered:
        note(f"rows left out by --where: {table.filtered:,}")
