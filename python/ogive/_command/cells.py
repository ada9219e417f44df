"""A column's cells as the core holds them, and reading them as keys."""

from __future__ import annotations

import collections
import itertools
from collections.abc import Iterator

import numpy as np

from ogive import _core
from ogive._arguments.arrays import FloatArray, RealArray
from ogive._command.options import Condition, Keys
from ogive._command.text import Decoder


class Cells:
    """The texts between neighbouring offsets. Results are kept, so a worker can get them early."""

    def __init__(self, text: bytes, offsets: RealArray) -> None:
        self.text, self.offsets = text, offsets
        self._numbers: dict[str, tuple[FloatArray, RealArray]] = {}
        self._distinct: tuple[RealArray, bytes] | None = None

    def __getitem__(self, i: int) -> bytes:
        return self.text[self.offsets[i] : self.offsets[i + 1]]

    def take(self, chosen: RealArray, end: bytes = b"") -> Cells:
        return Cells(*_core.take_cells(self.text, self.offsets, np.asarray(chosen, np.int64), end))

    def numbers(self, mark: str) -> tuple[FloatArray, RealArray]:
        """Give the plain numbers, NaN for the rest, and the places of those that are not empty."""
        if mark not in self._numbers:
            self._numbers[mark] = _core.parse_numbers(self.text, self.offsets, mark)
        return self._numbers[mark]

    def firsts(self) -> tuple[RealArray, RealArray]:
        """Number the cells in order of first appearance, and give where each number first is."""
        return _core.number_texts(np.frombuffer(self.text, np.uint8), self.offsets)

    def distinct(self) -> tuple[RealArray, bytes]:
        """Give the numbers of `firsts`, and the text of each once, ended by a NUL."""
        if self._distinct is None:
            codes, firsts = self.firsts()
            self._distinct = codes, self.take(firsts, b"\0").text
        return self._distinct


def labels_of(cells: Cells, decode: Decoder) -> Iterator[str]:
    """Give the text of each of the distinct cells. Two may differ only in spaces or encoding."""
    joined = cells.distinct()[1]
    try:
        joined.decode()
    except UnicodeDecodeError:  # each cell may have its own encoding
        return map(str.strip, map(decode, joined.split(b"\0")[:-1]))
    return map(str.strip, decode(joined).split("\0")[:-1])


def passing(cells: Cells, condition: Condition, decode: Decoder) -> RealArray:
    wanted = decode(condition.text.encode(errors="surrogateescape"), quiet=True).strip()
    same = np.fromiter(map(wanted.__eq__, labels_of(cells, decode)), bool)
    return np.asarray((same == condition.equal).take(cells.distinct()[0]))


class KeyReader:
    """Numbers the keys of one column through a whole file."""

    def __init__(self, decode: Decoder) -> None:
        self._decode = decode
        self._numbers: dict[str, int] = collections.defaultdict(itertools.count().__next__)
        self.labels: list[str] = []

    def __call__(self, cells: Cells) -> Keys:
        found = map(self._numbers.__getitem__, labels_of(cells, self._decode))
        numbers = np.fromiter(found, np.uint32)
        new = list(itertools.islice(reversed(self._numbers), len(self._numbers) - len(self.labels)))
        self.labels += reversed(new)
        return Keys(numbers.take(cells.distinct()[0]), self.labels)
