"""A group's keys as Python's objects. The core keeps integers and text, and numbers all."""

from __future__ import annotations

import dataclasses
import decimal
import math
from collections.abc import Hashable, Iterator
from typing import Any, TypeAlias

from ogive import _core
from ogive._arguments.arrays import RealArray
from ogive._arguments.keys import plain_key

Keys: TypeAlias = RealArray | list[Any]  # an array is of int64


def _as_integer(key: object) -> int | None:
    """Give the int64 that equals a key of another type, as 1 equals 1.0 and True."""
    if isinstance(key, bool | float | decimal.Decimal) and -(2**63) <= key < 2**63:
        return int(key) if key == math.floor(key) else None
    return None


def listed(keys: Keys) -> list[Any]:
    return keys if isinstance(keys, list) else keys.tolist()


@dataclasses.dataclass
class Roster:
    numbers: dict[Hashable, int] = dataclasses.field(default_factory=dict)  # of the other keys
    labels: dict[int, Hashable] = dataclasses.field(default_factory=dict)  # where the core has none

    def __iter__(self) -> Iterator[dict[Any, Any]]:
        return iter((self.numbers, self.labels))

    def find(self, native: _core.Group, key: Any) -> int | None:
        """Give a key's number, if the group has it."""
        if (number := native.find(key)) is None:
            try:
                key = key if key in self.numbers else plain_key(key)
            except TypeError:
                return None
            integer = _as_integer(key)
            if (number := native.find(key if integer is None else integer)) is None:
                return self.numbers.get(key)
        return number if number >= 0 else None

    def intern(self, native: _core.Group, keys: Keys, added: Roster) -> RealArray:
        """Give the numbers of plain keys. Those that are new go into `added`, or into the core."""

        def other(key: Hashable) -> int:
            next_number = native.n_interned()
            if (integer := _as_integer(key)) is not None:
                number = int(native.intern([integer], other)[0])
            elif (number := self.numbers.get(key, added.numbers.get(key, -1))) < 0:
                number = added.numbers[key] = native.add_other()
            if number == next_number:
                added.labels[number] = key
            return number

        return native.intern(keys, other)

    def keys(self, native: _core.Group) -> Keys:
        """Give them all in order: as an int64 array where they are plain integers."""
        keys = native.keys()
        if self.labels:
            keys = listed(keys)
            for number, label in self.labels.items():
                keys[number] = label
        return keys
