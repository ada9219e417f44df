"""The four storage calls of every stateful class."""

from __future__ import annotations

import os
import reprlib

from ogive._runtime.hints import Self
from ogive._storage.files import Path, read_record, write_record


class Stored:
    """A subclass gives `_encode` and `_decode`."""

    __slots__ = ()

    def _encode(self) -> bytes:
        raise NotImplementedError

    @classmethod
    def _decode(cls, data: bytes) -> Self:
        raise NotImplementedError

    def to_bytes(self) -> bytes:
        """Give the whole state, in a portable format that later releases read.

        Examples
        --------
        >>> agent = og.IQAgent()
        >>> agent.add([1, 2, 3])
        >>> og.IQAgent.from_bytes(agent.to_bytes()).max
        3.0
        """
        return self._encode()

    @classmethod
    def from_bytes(cls, data: bytes | bytearray | memoryview) -> Self:
        """Rebuild an object from `to_bytes`. It goes on exactly as the original would.

        Raises
        ------
        ValueError
            If the bytes are truncated, altered, of another kind or from a newer release.

        Examples
        --------
        >>> og.HeapSelect.from_bytes(og.HeapSelect(3).to_bytes())
        <HeapSelect(m=3, largest=True) of 0 values>
        """
        if not isinstance(data, bytes):
            try:
                data = memoryview(data).tobytes()
            except TypeError:
                raise TypeError(f"data must be bytes, got {reprlib.repr(data)}") from None
        return cls._decode(data)

    def save(self, path: Path) -> None:
        """Write `to_bytes` to a file. A crash or a full disk leaves the old file whole.

        A read-only file is a PermissionError. A replaced file keeps its mode, and its owner and
        group where the system allows. Windows cannot replace a file that another program has open,
        so there it waits for up to two seconds, and then that is a PermissionError too.

        Examples
        --------
        >>> og.IQAgent().save("latency.ogive")
        """
        write_record(path, self.to_bytes())

    @classmethod
    def load(cls, path: Path) -> Self:
        """Read a file that `save` wrote. Errors are those of `from_bytes` and `open`.

        Examples
        --------
        >>> og.IQAgent(500).save("latency.ogive")
        >>> og.IQAgent.load("latency.ogive")
        <IQAgent(size=500) of 0 values>
        """
        try:
            return cls.from_bytes(read_record(path))
        except ValueError as error:
            raise ValueError(f"cannot load {os.fsdecode(path)}: {error}") from None
