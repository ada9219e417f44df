"""Records that hold a JSON header and then other records. docs/format.md lays them out."""

from __future__ import annotations

import contextlib
import json
from collections.abc import Iterable, Iterator
from typing import Any

from ogive import _core


def stored_type(data: bytes) -> int:
    """Give the kind of record that the header claims, unchecked."""
    return int.from_bytes(data[8:12], "little")


def pack(kind: int, header: object, parts: Iterable[bytes]) -> bytes:
    text = json.dumps(header, separators=(",", ":"), allow_nan=False)
    return _core.seal(kind, [text.encode(), *parts])


@contextlib.contextmanager
def unpacked(kind: int, data: bytes) -> Iterator[tuple[Any, list[bytes]]]:
    """Give the header and the parts. Whatever then goes wrong with them is corrupt data."""
    parts = _core.unseal(kind, data)
    try:
        yield json.loads(parts[0]), parts[1:]
    except (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError) as cause:
        raise ValueError(f"corrupt data: the header is impossible ({cause!r})") from None
    except ValueError as cause:
        raise ValueError(f"corrupt data: {str(cause).removeprefix('corrupt data: ')}") from None
