"""What the readers are told, and what they give."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from typing import NamedTuple

from ogive._arguments.arrays import FloatArray, RealArray

MAX_LINE = 1 << 20  # bytes in a line, or in a row with quoted line breaks
MAX_KEYS = 100_000


@dataclasses.dataclass(frozen=True)
class Options:
    column: str | None = None
    by: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    missing: frozenset[str] = frozenset()  # each as `folded` gives it


class Block(NamedTuple):
    """Values, with NaN for an empty cell. With --by, each has the number of a key; "" is empty."""

    values: FloatArray
    codes: RealArray | None = None
    keys: Sequence[str] = ()
