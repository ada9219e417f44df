"""Reading the outputs of one run of a process, however it cuts them."""

from __future__ import annotations

import reprlib
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any

import numpy as np

from ogive._arguments.arrays import (
    RealArray,
    as_float_array,
    as_real_array,
    is_array,
    is_collection,
    is_column,
    refuse_set,
    refuse_unit,
)
from ogive._arguments.blocks import BLOCK, blocks

_NAME = "the process's outputs"
_NUMBERS = frozenset({float, int, bool, np.float64, np.float32, np.int64, np.bool_})
_MOST_NUMBERS = 1024  # gathered at a time: few enough for a slow process to show progress
_SHORT = 4096  # arrays shorter than this are joined, up to about this length


def _is_short(item: Any) -> bool:
    is_plain = type(item) is np.ndarray and item.ndim == 1 and item.dtype.char == "d"
    return is_plain and len(item) < _SHORT


class Outputs:
    """The process is asked for nothing beyond the item that holds the last output read."""

    def __init__(self, run: Any) -> None:
        if not is_collection(run):
            raise TypeError(
                "process(rng) must give an iterable of outputs, such as a generator; "
                f"got {reprlib.repr(run)}"
            )
        refuse_set(run, _NAME)
        self._source = iter([run] if is_array(run) or is_column(run) else run)
        self._items = self._source  # or an item that was put back, and then those
        self._blocks: Iterator[RealArray] = iter(())
        self._rest: RealArray = np.empty(0)
        self.count = 0
        self.ended = False

    def _joined(self, first: RealArray, n: int) -> RealArray:
        """Join short arrays until they hold n outputs. Each is copied, as it may be reused."""
        parts, count = [first.copy()], len(first)
        for item in self._items if count < n else ():
            if not _is_short(item):
                self._items = chain([item], self._source)
                break
            parts.append(item.copy())
            if (count := count + len(item)) >= n:
                break
        return np.concatenate(parts, dtype=np.float64)

    def _gather(self, n: int) -> Iterator[RealArray]:
        """Give lone numbers as one block, and then the array that follows them, if any."""
        numbers = []
        for item in islice(self._items, min(n, _MOST_NUMBERS)):
            if type(item) not in _NUMBERS:
                break
            numbers.append(item)
        else:
            self.ended = not numbers
            yield as_float_array(numbers, _NAME)
            return
        if numbers:
            yield as_float_array(numbers, _NAME)
        if _is_short(item):
            yield self._joined(item, min(n - len(numbers), _SHORT))
            return
        if type(item) is not np.ndarray:
            refuse_unit(item, _NAME)
            item = as_real_array(item, _NAME)
        if item.ndim > 1:
            raise ValueError(
                f"process must yield numbers or 1-D arrays of them, got shape {item.shape}"
            )
        yield from blocks(item, _NAME)

    def read(self, n: int) -> Iterator[RealArray]:
        """Give n more outputs in blocks, or fewer if the process ends. A block does not last."""
        while n and not self.ended:
            if len(self._rest):
                block = self._rest[: min(n, BLOCK)]
                self._rest = self._rest[len(block) :]
                yield block
                self.count += len(block)
                n -= len(block)
            elif (following := next(self._blocks, None)) is not None:
                self._rest = following
            else:
                self._blocks = self._gather(n)

    def refuse_unless_finite(self, block: RealArray) -> None:
        """Check the block that is being read."""
        if not (finite := np.isfinite(block)).all():
            i = int(finite.argmin())
            what = "NaN (or a masked or null entry)" if np.isnan(block[i]) else "an infinite one"
            raise ValueError(
                f"process must yield finite numbers, got {what} after {self.count + i:,} outputs"
            ) from None
