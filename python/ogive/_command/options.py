"""What the readers are told, and what they give."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from typing import NamedTuple

from ogive._arguments.arrays import FloatArray, RealArray

MAX_LINE = 1 << 20  # bytes in a line, or in a row with quoted line breaks
MAX_KEYS = 1_000_000


class Condition(NamedTuple):
    """One --where: a row is kept if its cell in this column is this text, or else if it is not."""

    name: str
    text: str
    equal: bool


@dataclasses.dataclass
class Measure:
    """What the values of one run are in: as given, or as the first value shows."""

    unit: str | None = None  # ns, us, ms, s, m, h or d
    currency: str | None = None
    plain: bool = False  # a value other than 0 had no unit
    unit_given: bool = dataclasses.field(init=False)

    def __post_init__(self) -> None:
        self.unit_given = self.unit is not None


@dataclasses.dataclass(frozen=True)
class Options:
    column: str | None = None
    by: tuple[str, ...] = ()
    where: tuple[Condition, ...] = ()
    weights: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    missing: frozenset[str] = frozenset()  # each as `folded` gives it
    header: bool | None = None
    comment: str | None = None
    quotes: bool = True
    skip_bad_lines: bool = False
    workers: int = 1
    measure: Measure = dataclasses.field(default_factory=Measure)


class Keys(NamedTuple):
    """A column of keys: each row's number in a list of distinct texts, of which "" is empty."""

    codes: RealArray
    labels: Sequence[str]


class Block(NamedTuple):
    """The rows that pass every --where, in order. An empty value or weight is NaN."""

    values: FloatArray
    keys: tuple[Keys, ...] = ()  # one for each --by
    weights: FloatArray | None = None

    def rows_at(self, kept: RealArray) -> Block:
        keys = tuple(Keys(codes[kept], labels) for codes, labels in self.keys)
        return Block(self.values[kept], keys, None if self.weights is None else self.weights[kept])
