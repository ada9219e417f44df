"""Cells of UTF-8 as keys, numbered once for a whole file."""

from __future__ import annotations

import functools
import itertools
import unicodedata

import numpy as np

from ogive import _core
from ogive._arguments.arrays import RealArray
from ogive._command.options import MAX_KEYS, Keys


class Labels:
    """With `tidy`, keys are one if they differ only in blanks around them or in Unicode's form."""

    def __init__(self, *, tidy: bool) -> None:
        self._tidy = tidy
        self._restart()

    def _restart(self) -> None:
        self._spellings = _core.CellNumbers()
        self._of_spelling = np.zeros(0, np.intp)
        self._numbers: dict[str, int] = {}
        self._labels: list[str] = []

    def __call__(self, text: bytes, offsets: RealArray) -> Keys:
        if len(self._of_spelling) > MAX_KEYS:  # those of rows without a value must not pile up
            self._restart()
        codes, fresh = self._spellings.number(text, offsets)
        if fresh:
            if self._tidy:
                composed = functools.partial(unicodedata.normalize, "NFC")
                fresh = list(map(composed, map(str.strip, fresh)))
            new = list(itertools.filterfalse(self._numbers.__contains__, dict.fromkeys(fresh)))
            self._numbers.update(zip(new, itertools.count(len(self._labels))))
            self._labels += new
            numbers = np.fromiter(map(self._numbers.__getitem__, fresh), np.intp, len(fresh))
            self._of_spelling = np.append(self._of_spelling, numbers)
        return Keys(self._of_spelling[codes], self._labels)
