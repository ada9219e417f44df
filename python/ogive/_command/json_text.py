"""JSON text: telling its form, and passing it through the core's parser a piece at a time."""

from __future__ import annotations

import codecs
import dataclasses
import enum
import io
import re
from collections.abc import Iterator
from typing import NamedTuple

from ogive import _core
from ogive._arguments.arrays import RealArray
from ogive._command.ahead import map_ahead
from ogive._command.cells import Cells
from ogive._command.messages import note, shown
from ogive._command.options import MAX_LINE, Options
from ogive._command.text import Decoder, pieces_of

_PIECE = 1 << 20  # bytes parsed at a time

# These three follow the core's enumerations.
Place = enum.IntEnum(
    "Place",
    "LINES OBJECTS BEFORE_ARRAY FIRST_ELEMENT AFTER_COMMA AFTER_ELEMENT AFTER_ARRAY",
    start=0,
)
Kind = enum.IntEnum("Kind", "ABSENT NULL NUMBER STRING WORD ARRAY OBJECT", start=0)
Fault = enum.IntEnum("Fault", "NONE INVALID CUT_SHORT REPEATED TOO_DEEP TOO_LONG", start=0)

_CAUSES = {
    Fault.INVALID: "this is not valid JSON",
    Fault.CUT_SHORT: "the JSON is cut short",
    Fault.REPEATED: "a field that is asked for occurs twice",
    Fault.TOO_DEEP: f"the JSON is nested deeper than the limit of {_core.JSON_DEPTH} levels",
    Fault.TOO_LONG: f"a line or a record is longer than the limit of {MAX_LINE:,} bytes",
}
_WORD = rb"(?i:null|none|true|false|nan|-?inf(?:inity)?)"  # with Python's, to be refused as JSON
_SCALAR = rb'(?:[-+.\d][\d.eE+-]*|"(?:[^"\\\n]|\\.)*"|%b)' % _WORD
_ARRAY = re.compile(
    rb"""\s*\[[\s\[]*(?:
        \{
        | (?:SCALAR\s*)? (?:\][ \t\],]*(?:[\r\n]|\Z) | \Z)         # not a heading such as [1] ms
        | SCALAR\s*, (?!\s*SCALAR (?:\) | \][ \t]*[^\s\]]))         # nor an interval such as [0,5)
    ) | \s*\[\s*\[\s*SCALAR\s*[,\]]""".replace(b"SCALAR", _SCALAR),
    re.VERBOSE,
)
_OBJECT = re.compile(rb'\s*\{\s*(?:["}]|\Z)')
_OPEN_LINE = re.compile(rb"\s*\{(?:[^\r\n]*[\[{,])?[ \t]*[\r\n]")
_WHOLE_LINE = re.compile(rb'(?<![^\r\n])\{ ?"[^"\r\n]+" ?:[^\r\n]*\}[ \t]*(?![^\r\n])')


def form_of(start: bytes, options: Options) -> Place | None:
    """Say how a file that starts so is read as JSON, if it is JSON. Its first lines may be bad."""
    start = b"".join(pieces_of(io.BytesIO(start), options.encoding))
    if _ARRAY.match(re.sub(rb"\A(?:#.*\n)+", b"", start)):
        return Place.BEFORE_ARRAY
    if _WHOLE_LINE.search(start):  # but one such line may be the title of a table
        rows = [line for line in start.split(b"\n") if line.strip() and line[:1] != b"#"]
        return Place.LINES if len(rows) < 3 or sum(x[:1] == b"{" for x in rows) > 1 else None
    if _OBJECT.match(start) and options.delimiter is None:
        return Place.OBJECTS if _OPEN_LINE.match(start) else Place.LINES
    return None


class Column(NamedTuple):
    cells: Cells
    kinds: RealArray
    present: int


@dataclasses.dataclass
class Scan:
    """The core's `Rows` for a piece of text, and the number of that piece's first line."""

    text: bytes
    columns: list[Column]
    starts: RealArray
    records: int
    filtered: int
    lacking: int
    nonfinite: int
    comments: RealArray
    bad: RealArray
    used: int
    line_breaks: int
    place: int
    fault: int
    fault_at: int
    first_line: int = 1

    def line_at(self, at: int) -> int:
        before = self.text[:at]
        return self.first_line + before.count(b"\n") + before.count(b"\r") - before.count(b"\r\n")

    def line_of(self, row: int) -> int:
        return self.line_at(int(self.starts[row]))

    def refusal(self) -> ValueError:
        at, fault = self.fault_at, Fault(self.fault)
        before = (self.text[max(at - 20, 0) : at] + b".").splitlines()[-1][:-1]
        near = (before + self.text[at : at + 20]).splitlines() or [b""]
        cause = f"{_CAUSES[fault]}, near {shown(near[0].decode(errors='ignore'))}"
        if self.place == Place.LINES and fault < Fault.TOO_DEEP:
            if fault == Fault.INVALID and not before.strip():
                cause = f"{shown(near[0].decode(errors='ignore'))} does not start a JSON object"
            cause += "; to leave out such lines, pass --skip-bad-lines"
        elif fault == Fault.CUT_SHORT:
            cause += "; to read the records before that, pass --skip-bad-lines"
        elif self.place == Place.AFTER_ARRAY:
            cause = "more follows the JSON array; a file holds one array, or else objects"
        return ValueError(f"line {self.line_at(at)}: {cause}")


@dataclasses.dataclass(frozen=True)
class Scanner:
    """Takes these fields from the records that pass each filter: a field, texts, and = or !=."""

    paths: list[bytes]
    filters: list[tuple[int, list[bytes], bool]]
    options: Options

    def __call__(self, text: bytes, place: int) -> Scan:
        comment = b"#" if self.options.comment is None else self.options.comment.encode()
        skip = self.options.skip_bad_lines
        found = _core.read_json(text, place, self.paths, self.filters, comment, skip, MAX_LINE)
        columns = [Column(Cells(*column[:2]), *column[2:]) for column in found.pop("columns")]
        return Scan(text, columns, **found)

    def _lines(self, pieces: Iterator[bytes]) -> Iterator[Scan]:
        def work(text: bytes) -> Scan:
            scan = self(text, Place.LINES)
            scan.columns[0].cells.numbers(".")
            for column in scan.columns[1 : 1 + len(self.options.by)]:
                column.cells.distinct()
            return scan

        return map_ahead(work, _whole_lines(pieces), self.options.workers)

    def _records(self, pieces: Iterator[bytes], place: int) -> Iterator[Scan]:
        """Only the record before shows where one starts, so threads cannot share this."""
        rest = b""
        for piece in pieces:
            yield (scan := self(rest + piece, place))
            rest, place = scan.text[scan.used :], scan.place
        if rest or place not in (Place.OBJECTS, Place.AFTER_ARRAY):
            scan = self(rest, place)
            scan.fault, scan.fault_at = Fault.CUT_SHORT, len(rest.rstrip())
            if self.options.skip_bad_lines:
                note("the JSON is cut short, so a last record that is not whole is left out")
            else:
                yield scan

    def scans(self, pieces: Iterator[bytes], place: Place) -> Iterator[Scan]:
        line = 1
        for scan in self._lines(pieces) if place == Place.LINES else self._records(pieces, place):
            scan.first_line = line
            line += scan.line_breaks
            if scan.fault:
                raise scan.refusal()
            yield scan


def _whole_lines(pieces: Iterator[bytes]) -> Iterator[bytes]:
    """Cut at line ends. A line that is too long is passed on, for the parser to refuse."""
    rest = b""
    for piece in pieces:
        end = piece.rfind(b"\n") + 1 or piece.rfind(b"\r", 0, -1) + 1
        if end:
            yield b"".join((rest, memoryview(piece)[:end]))
            rest = piece[end:]
        elif len(rest := rest + piece) > MAX_LINE + 1:
            break
    yield rest


def as_utf8(pieces: Iterator[bytes]) -> Iterator[bytes]:
    """Join pieces into larger ones. Bytes that are not UTF-8 are read as they are in a table."""
    decode, held = Decoder(), b""

    def otherwise(error: UnicodeError) -> tuple[str, int]:
        assert isinstance(error, UnicodeDecodeError)
        return decode(error.object[error.start : error.end]), error.end

    codecs.register_error("ogive.json", otherwise)
    decoder = codecs.getincrementaldecoder("utf-8")("ogive.json")
    parts: list[bytes] = []
    for piece in pieces:
        if sum(map(len, parts)) >= _PIECE:
            yield b"".join(parts)
            parts = []
        parts.append(piece if piece.isascii() and not held else decoder.decode(piece).encode())
        held = decoder.getstate()[0]
    yield b"".join([*parts, held.decode(errors="replace").encode()]).rstrip(b"\x1a")
