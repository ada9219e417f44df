"""Telling from its first bytes what a file is, and handing it to its reader."""

from __future__ import annotations

import contextlib
import gzip
import io
import sys
import zlib
from collections.abc import Iterator
from typing import Any

from ogive._command.binary import read_npy
from ogive._command.json_fields import read_json
from ogive._command.json_text import form_of
from ogive._command.options import Block, Options
from ogive._command.parquet import read_parquet
from ogive._command.tables import read_text
from ogive._command.text import lines_of, pieces_of
from ogive._storage.files import MAGIC

_FOREIGN = {
    MAGIC: "a saved agent: use ogive show or ogive merge",
    b"PK\x03\x04": "a zip archive, such as .xlsx or .npz: save it as CSV or .npy",
    b"\xd0\xcf\x11\xe0": "an old Excel file: save it as CSV",
    b"\xfd7zXZ\x00": "compressed with xz: unpack it, or pipe it in",
    b"\x28\xb5\x2f\xfd": "compressed with zstd: unpack it, or pipe it in",
    b"BZh91AY": "compressed with bzip2: unpack it, or pipe it in",
}


class _Peeked(io.RawIOBase):
    """A stream with its first bytes put back. A pipe's own `peek` may show too few."""

    def __init__(self, stream: Any) -> None:
        self._stream = stream
        self.start = self._unread = stream.read(1 << 14)

    def readable(self) -> bool:
        return True

    def read(self, size: int = -1) -> bytes:
        size = sys.maxsize if size < 0 else size
        first, self._unread = self._unread[:size], self._unread[size:]
        return bytes(first + self._stream.read(size - len(first)))


def read_source(path: str, options: Options) -> Iterator[Block]:
    """Read a file, or standard input for "-"."""
    with contextlib.ExitStack() as stack:
        file = sys.stdin.buffer if path == "-" else stack.enter_context(open(path, "rb"))
        stream: Any = _Peeked(file)
        try:
            if packed := stream.start.startswith(b"\x1f\x8b"):
                stream = _Peeked(stack.enter_context(gzip.GzipFile(fileobj=stream)))
            for magic, what in _FOREIGN.items():
                if stream.start.startswith(magic):
                    raise ValueError(f"this is {what}")
            if stream.start.startswith(b"\x93NUMPY"):
                yield from read_npy(stream, options)
            elif stream.start.startswith(b"PAR1\x15"):
                yield from read_parquet(
                    stream, None if packed or not file.seekable() else file, options
                )
            elif (form := form_of(stream.start, options)) is not None:
                yield from read_json(pieces_of(stream, options.encoding), form, options)
            else:
                yield from read_text(lines_of(stream, options.encoding), options)
        except (EOFError, zlib.error, gzip.BadGzipFile) as cause:
            raise ValueError(f"the gzip data are damaged or cut short ({cause})") from None
