"""Text as blocks of whole lines, whatever its encoding and line ends."""

from __future__ import annotations

import codecs
import dataclasses
import functools
import unicodedata
from collections.abc import Iterator
from typing import BinaryIO

from ogive import _core
from ogive._arguments.arrays import RealArray
from ogive._command.messages import note
from ogive._command.options import MAX_LINE

_PIECE = 1 << 17  # bytes read at a time: few enough that each copy stays in cache
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@dataclasses.dataclass(frozen=True)
class Lines:
    """Lines that each end with a line feed, and the number of the first."""

    first: int
    text: bytes

    @functools.cached_property
    def offsets(self) -> RealArray:
        """Where each line starts, and then the end of the text."""
        return _core.line_offsets(self.text)


def _marked_encoding(start: bytes) -> str | None:
    for mark, name in _MARKS:
        if start.startswith(mark):
            return name
    even, odd = start[:200:2], start[1:200:2]
    for low, high, name in (even, odd, "utf-16-le"), (odd, even, "utf-16-be"):
        if 2 * high.count(0) > len(high) and 4 * low.count(0) < len(low):  # mostly Latin letters
            return name
    return None


def _pieces(stream: BinaryIO, encoding: str | None) -> Iterator[bytes]:
    """Give the bytes, turned into UTF-8 if their encoding is known. Invalid ones become NUL."""
    piece = stream.read(_PIECE)
    encoding = _marked_encoding(piece) if piece[:1] in b"\xef\xfe\xff" or not encoding else encoding
    codecs.register_error("ogive.nul", lambda error: ("\0", getattr(error, "end", 0)))
    decoder = codecs.getincrementaldecoder(encoding)("ogive.nul") if encoding else None
    while piece:
        following = stream.read(_PIECE)
        yield decoder.decode(piece, not following).encode() if decoder else piece
        piece = following


def lines_of(stream: BinaryIO, encoding: str | None) -> Iterator[Lines]:
    number, rest = 1, b""
    for piece in _pieces(stream, encoding):
        text = rest + piece
        held = b"\r" * text.endswith(b"\r")  # it may be half of a line end
        if b"\r" in text:
            text = text.removesuffix(held).replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        if (at := text.find(0)) >= 0:
            line = number + text.count(b"\n", 0, at)
            raise ValueError(
                f"line {line}: it holds a NUL or an invalid character, so this is not text, "
                "or needs another --encoding"
            )
        if len(text) > MAX_LINE and text.find(b"\n", 0, MAX_LINE + 1) < 0:
            raise ValueError(f"line {number}: it is longer than the limit of {MAX_LINE:,} bytes")
        end = text.rfind(b"\n") + 1
        rest = text[end:] + held
        if end:
            yield (lines := Lines(number, text[:end]))
            number += len(lines.offsets) - 1
    if rest := rest.rstrip(b"\r\x1a"):  # DOS ended a file with Ctrl-Z
        yield Lines(number, rest + b"\n")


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
