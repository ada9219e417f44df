"""Reading delimited text with PyArrow, a block of lines at a time."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from ogive._arguments.arrays import RealArray
from ogive._command.columns import choose_columns
from ogive._command.layout import Layout
from ogive._command.messages import note, shown
from ogive._command.numbers import NumberReader
from ogive._command.options import MAX_LINE, Block, Keys, Options
from ogive._command.text import Decoder, Lines
from ogive._runtime.extras import require

_END = b"\0"  # a last row of our own, which goes missing if a quote is left open
_TOTAL = re.compile(rb"\s*(grand )?(totals?|sum|summe|gesamt|totale|totaal):?\s*", re.IGNORECASE)


def _cells(column: Any) -> tuple[bytes, RealArray]:
    """Give a binary column's bytes, and the offsets between its cells."""
    _, offsets, data = column.buffers()
    return data.to_pybytes() if data else b"", np.frombuffer(offsets, np.int32, len(column) + 1)


class _Rows:
    """The whole rows of some lines, as columns of bytes."""

    def __init__(self, lines: Lines, delimiter: str, width: int) -> None:
        arrow, csv = (
            require(name, "cli", "reading a table") for name in ("pyarrow", "pyarrow.csv")
        )
        self._first = lines.first
        self._blank: list[int] = []  # the places of the rows that the parser was told to skip
        ragged: list[tuple[int, str, int]] = []

        def on_ragged(row: Any) -> str:
            if not ragged and not row.text.strip(f' \t"{delimiter}') and "\n" not in row.text:
                self._blank.append(row.number - 1 - len(self._blank))
            elif not ragged and _END.decode() not in row.text:
                ragged.append((row.number - 1 - len(self._blank), row.text, row.actual_columns))
            return "skip"

        # Latin-1 keeps every byte, and lets the parser show the handler any row.
        text = lines.text if lines.text.isascii() else lines.text.decode("latin-1").encode()
        self.widened = text is not lines.text
        text += _END + delimiter.encode() * (width - 1) + b"\n"
        names = [str(j) for j in range(width)]
        table = csv.read_csv(
            arrow.BufferReader(text),
            csv.ReadOptions(use_threads=False, block_size=len(text) + 1, column_names=names),
            csv.ParseOptions(
                delimiter=delimiter,
                newlines_in_values=True,
                ignore_empty_lines=False,
                invalid_row_handler=on_ragged,
            ),
            csv.ConvertOptions(column_types=dict.fromkeys(names, arrow.binary())),
        )
        self.columns = [column.combine_chunks() for column in table.columns]
        n = table.num_rows
        if ragged:
            place, row, cells = ragged[0]
            raise ValueError(
                f"line {self.line_of(place)}: {shown(row)} has {cells} cells, where the table has "
                f"{width} parted by {delimiter!r}"
            )
        closed = n > 0 and self.columns[0][n - 1].as_py() == _END
        if n > 0 and _END in self.columns[0][n - 1].as_py() + self.columns[-1][n - 1].as_py():
            self.columns = [column[: n - 1] for column in self.columns]
        self.open_line = None if closed else self.line_of(len(self.columns[0]))

    def line_of(self, row: int) -> int:
        breaks = sum(
            text.count(b"\n", 0, offsets[row]) for text, offsets in map(_cells, self.columns)
        )
        return self._first + row + breaks + sum(place <= row for place in self._blank)

    def original(self, cell: bytes) -> bytes:
        return cell.decode().encode("latin-1") if self.widened else cell

    def cells(self, j: int) -> tuple[bytes, RealArray]:
        text, offsets = _cells(self.columns[j])
        if not self.widened or text.isascii():
            return text, offsets
        doubled = np.flatnonzero(np.frombuffer(text, np.uint8) >= 0xC0)
        return self.original(text), (offsets - np.searchsorted(doubled, offsets)).astype(np.int32)

    def is_labelled_total(self, row: int) -> bool:
        return any(_TOTAL.fullmatch(column[row].as_py()) for column in self.columns)

    def spans_lines(self) -> bool:
        return any(b"\n" in _cells(column)[0] for column in self.columns)

    def filled(self) -> RealArray:
        """Say which rows have anything in them."""
        return np.asarray(sum(np.diff(_cells(column)[1]) for column in self.columns)) > 0


def read_table(
    blocks: Iterator[Lines], layout: Layout, options: Options, decode: Decoder
) -> Iterator[Block]:
    assert layout.delimiter is not None
    column, by, _, _ = choose_columns(layout.names, layout.numeric, options)
    read = NumberReader(options, layout.delimiter, decode)
    held, broken, total = None, False, 0.0
    for lines in blocks:
        if held is not None:
            lines = Lines(held.first, held.text + lines.text)
        rows, held = _Rows(lines, layout.delimiter, len(layout.names)), None
        if rows.open_line is not None:
            held = Lines(rows.open_line, lines.text.split(b"\n", rows.open_line - lines.first)[-1])
            if len(held.text) > MAX_LINE:
                break
        if not len(rows.columns[0]):
            continue
        if not broken and (broken := rows.spans_lines()):
            note("some quoted cells hold line breaks, so their lines count as one row")
        filled = rows.filled()
        values = read(*rows.cells(column), rows.line_of)
        with np.errstate(all="ignore"):
            total += float(np.nansum(values))
        if filled.any() and rows.is_labelled_total(last := int(np.flatnonzero(filled)[-1])):
            filled[last] = not math.isclose(2 * values[last], total, rel_tol=1e-3)
            verdict = "is read, since it is not the sum" if filled[last] else "is left out"
            note(f"line {rows.line_of(last)} calls itself a total, and {verdict}")
        values = values[filled]
        if not by:
            yield Block(values)
        else:
            labels = rows.columns[by[0]].dictionary_encode()
            keys = [decode(rows.original(key)).strip() for key in labels.dictionary.to_pylist()]
            yield Block(values, (Keys(labels.indices.to_numpy()[filled], keys),))
    if held is not None:
        raise ValueError(
            f"line {held.first}: a quote opens here and is not closed, by the end of the file or "
            f"within the limit of {MAX_LINE:,} bytes a row"
        )
