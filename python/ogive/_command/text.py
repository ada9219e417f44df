"""Text as blocks of whole lines, whatever its encoding and line ends."""

from __future__ import annotations

import codecs
import dataclasses
import unicodedata
from collections.abc import Iterator
from typing import BinaryIO

from ogive import _core
from ogive._arguments.arrays import RealArray
from ogive._command.messages import note
from ogive._command.options import MAX_LINE

_PIECE = 1 << 19  # bytes read at a time: few enough to stay in cache, and no more than MAX_LINE
_SHORT = 1 << 16
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@dataclasses.dataclass
class Lines:
    """Lines that each end with a line feed, the number of the first, and if the file ends here."""

    first: int
    text: bytes
    last: bool = False
    _offsets: RealArray | None = None  # cached_property would make threads take turns

    @property
    def offsets(self) -> RealArray:
        """Where each line starts, and then the end of the text."""
        if self._offsets is None:
            self._offsets = _core.line_offsets(self.text)
        return self._offsets

    def __getitem__(self, i: int) -> bytes:
        return self.text[self.offsets[i] : self.offsets[i + 1]]

    def __add__(self, following: Lines) -> Lines:
        return Lines(self.first, self.text + following.text, following.last)

    def after(self, skipped: int) -> Lines:
        return Lines(self.first + skipped, self.text.split(b"\n", skipped)[-1], self.last)


def _encoding_of(start: bytes, given: str | None) -> str | None:
    """A byte order mark decides, then the user, and then the zero bytes of UTF-16."""
    for mark, name in _MARKS:
        if start.startswith(mark):
            return name
    if given:
        return given
    even, odd = start[:200:2], start[1:200:2]
    for low, high, name in (even, odd, "utf-16-le"), (odd, even, "utf-16-be"):
        if 2 * high.count(0) > len(high) and 4 * low.count(0) < len(low):  # mostly Latin letters
            return name
    return None


def pieces_of(stream: BinaryIO, encoding: str | None) -> Iterator[bytes]:
    """Give the bytes, turned into UTF-8 if their encoding is known. Invalid ones become NUL."""
    piece = stream.read(_PIECE)
    encoding = _encoding_of(piece, encoding)
    codecs.register_error("ogive.nul", lambda error: ("\0", getattr(error, "end", 0)))
    decoder = codecs.getincrementaldecoder(encoding)("ogive.nul") if encoding else None
    while piece:
        following = stream.read(_PIECE)
        yield decoder.decode(piece, not following).encode() if decoder else piece
        piece = following


def _whole_lines(stream: BinaryIO, encoding: str | None) -> Iterator[Lines]:
    number, rest = 1, b""
    for piece in pieces_of(stream, encoding):
        text, held = piece, b""
        if b"\r" in text or rest.endswith(b"\r"):
            held = b"\r" * (rest + text).endswith(b"\r")  # it may be half of a line end
            text = (rest + text).removesuffix(held).replace(b"\r\n", b"\n").replace(b"\r", b"\n")
            rest = b""
        if (at := text.find(0)) >= 0:
            line = number + text.count(b"\n", 0, at)
            raise ValueError(
                f"line {line}: it holds a NUL or an invalid character, so this is not text, "
                "or needs another --encoding"
            )
        end = text.rfind(b"\n") + 1
        if len(rest) + (text.find(b"\n") if end else len(text)) > MAX_LINE:
            raise ValueError(f"line {number}: it is longer than the limit of {MAX_LINE:,} bytes")
        if end:
            yield (lines := Lines(number, rest + memoryview(text)[:end]))
            number, rest = number + _core.count_lines(lines.text), b""
        rest += text[end:] + held
    if rest := rest.rstrip(b"\r\x1a"):  # DOS ended a file with Ctrl-Z
        yield Lines(number, rest + b"\n")


def lines_of(stream: BinaryIO, encoding: str | None) -> Iterator[Lines]:
    """Give blocks of lines. A short end joins the block before, so the last rows come together."""
    held = None
    for lines in _whole_lines(stream, encoding):
        if held is not None and len(lines.text) < _SHORT and len(held.text) < 2 * _PIECE:
            held += lines
            continue
        if held is not None:
            yield held
        held = lines
    if held is not None:
        yield Lines(held.first, held.text, last=True)


class Decoder:
    """Reads a cell as UTF-8, or failing that as Windows' Western code page, and says so once."""

    def __init__(self) -> None:
        self._noted = False

    def __call__(self, cell: bytes, *, quiet: bool = False) -> str:
        try:
            text = cell.decode()
        except UnicodeDecodeError:
            text = cell.decode("cp1252", "backslashreplace")
            if not quiet and not self._noted:
                self._noted = True
                note(
                    "the text is not UTF-8, so it is read as cp1252; if it is not, pass --encoding"
                )
        return unicodedata.normalize("NFC", text)
