"""Numbering the keys of rows, in order of first appearance, over any number of blocks and files."""

from __future__ import annotations

import collections
import itertools
from collections.abc import Sequence

import numpy as np

from ogive import _core
from ogive._arguments.arrays import RealArray
from ogive._command.options import MAX_KEYS, Keys
from ogive._streams.iq import IQAgent
from ogive._streams.roster import Roster

_UNSEEN, _EMPTY = -2, -1


def _require_room(n_keys: int) -> None:
    if n_keys > MAX_KEYS:
        raise ValueError(f"--by gives more keys than the limit of {MAX_KEYS:,}")


class _Texts:
    """The texts of one column. A reader's label is looked up once, when a row first has it."""

    def __init__(self) -> None:
        self.numbers = collections.defaultdict(itertools.count().__next__, {"": _EMPTY})
        self._labels: Sequence[str] = ()
        self._of_code = np.empty(0, np.int32)

    def __call__(self, keys: Keys) -> RealArray:
        codes, labels = keys
        if labels is not self._labels:
            self._labels, self._of_code = labels, self._of_code[:0]
        if (more := len(labels) - len(self._of_code)) > 0:
            self._of_code = np.append(self._of_code, np.full(more, _UNSEEN, np.int32))
        numbers = self._of_code.take(codes)
        if numbers.min(initial=0) == _UNSEEN:
            new = _in_order(codes[numbers == _UNSEEN], len(self._of_code))
            texts = map(labels.__getitem__, new.tolist())
            self._of_code[new] = np.fromiter(map(self.numbers.__getitem__, texts), np.int32)
            _require_room(len(self.numbers) - 1)
            numbers = self._of_code.take(codes)
        return numbers


def _in_order(codes: RealArray, bound: int) -> RealArray:
    """Give the distinct codes in order of first appearance."""
    places, first = np.arange(len(codes)), np.empty(bound, np.intp)
    first[codes[::-1]] = places[::-1]  # the last assignment stays
    return np.asarray(codes[first[codes] == places])


class _Pairs:
    """Pairs of numbers, in the core's hash table."""

    def __init__(self) -> None:
        self._table = _core.Group(IQAgent()._native)
        self.members: list[RealArray] = []  # each is the first << 32 | the second
        self.count = 0

    def __call__(self, first: RealArray, second: RealArray) -> RealArray:
        pairs = first.astype(np.int64) << 32 | second
        numbers = Roster().intern(self._table, pairs, Roster())
        if (count := self._table.n_interned()) > self.count:
            _require_room(count)
            new = numbers >= self.count
            self.members.append(np.empty(count - self.count, np.int64))
            self.members[-1][numbers[new] - self.count] = pairs[new]
            self.count = count
        return numbers


class KeyNumbers:
    """A key has a text for each --by."""

    def __init__(self, n_columns: int) -> None:
        self._texts = [_Texts() for _ in range(n_columns)]
        self._pairs = [_Pairs() for _ in range(n_columns - 1)]

    def __len__(self) -> int:
        return self._pairs[-1].count if self._pairs else len(self._texts[0].numbers) - 1

    def __call__(self, columns: Sequence[Keys]) -> tuple[RealArray, RealArray | None]:
        """Give the numbers of the rows with no empty text, and a mask of those unless it is all."""
        parts = [texts(keys) for texts, keys in zip(self._texts, columns, strict=True)]
        kept = None
        if any(part.min(initial=0) == _EMPTY for part in parts):
            kept = np.min(parts, axis=0) != _EMPTY
            parts = [part[kept] for part in parts]
        numbers = parts[0]
        for pairs, part in zip(self._pairs, parts[1:], strict=True):
            numbers = pairs(numbers, part)
        return numbers, kept

    def columns(self) -> list[list[str]]:
        """Give for each --by the text of each key."""
        numbers, parts = np.arange(len(self)), []
        for pairs in reversed(self._pairs):
            members = np.concatenate([np.empty(0, np.int64), *pairs.members])[numbers]
            numbers = members >> 32
            parts.append(members & 0xFFFFFFFF)
        return [
            np.array(list(texts.numbers)[1:], object)[part].tolist()
            for texts, part in zip(self._texts, [numbers, *parts[::-1]], strict=True)
        ]
