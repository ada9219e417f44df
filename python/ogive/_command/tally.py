"""What the command keeps of the rows that it reads."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

from ogive._arguments.arrays import FloatArray, RealArray
from ogive._command.keys import KeyNumbers
from ogive._command.options import Block, Options
from ogive._command.summary import Summary
from ogive._streams.group import AgentGroup
from ogive._streams.group_input import Routed
from ogive._streams.iq import IQAgent

_SHRINK = 2.0**-64  # no sum of finite values overflows in this unit

# Rows are taken in batches whose ends do not depend on the readers' blocks, so nor do the sums. A
# change to a group copies each agent that it touches, so with more keys the batches are longer.
_LEAST_BATCH, _MOST_BATCH, _BATCH_PER_KEY = 1 << 17, 1 << 22, 1 << 11

_Rows = dict[str, RealArray]  # "values", and perhaps "numbers" of keys and "weights"


def _has_nan(values: FloatArray) -> bool:
    return bool(np.isnan(values.min(initial=0)))


@contextlib.contextmanager
def _overlapped(take: Callable[[_Rows], None]) -> Iterator[Callable[[_Rows], None]]:
    """Give a `take` that works on another thread, one batch at a time."""
    from concurrent.futures import ThreadPoolExecutor  # slow to import

    with ThreadPoolExecutor(1) as pool:
        last = pool.submit(int)

        def later(rows: _Rows) -> None:
            nonlocal last
            last.result()
            last = pool.submit(take, rows)  # type: ignore[arg-type]

        yield later
        last.result()


class Tally:
    """An agent, or one for each key, and the sums for exact means, which may be infinite."""

    def __init__(self, size: int, options: Options) -> None:
        self.empty = self.weightless = 0  # rows left out
        self._options = options
        self._agent, self._group = IQAgent(size), AgentGroup(size)
        self._keys = KeyNumbers(len(options.by))
        self._sums = np.zeros((3, 0))  # for each key: plain, shrunk, and of the weights or ones

    def read(self, blocks: Iterable[Block]) -> None:
        """Take in one file's rows."""
        alone = contextlib.nullcontext(self._take)
        with _overlapped(self._take) if self._options.workers > 1 else alone as take:
            for rows in self._batches(map(self._usable, blocks)):
                take(rows)

    def _usable(self, block: Block) -> _Rows:
        values, _, weights = block
        if _has_nan(values) or (weights is not None and _has_nan(weights)):
            empty = np.isnan(values) if weights is None else np.isnan(values) | np.isnan(weights)
            self.empty += int(empty.sum())
            block = block.rows_at(~empty)
        if (weights := block.weights) is not None:
            if (bad := (weights < 0) | np.isinf(weights)).any():
                raise ValueError(
                    f"--weights must be finite and not negative, got {weights[bad.argmax()]:.15g}"
                )
            if not weights.all():
                self.weightless += len(weights) - int(np.count_nonzero(weights))
                block = block.rows_at(weights > 0)
        rows: _Rows = {"values": block.values}
        if block.weights is not None:
            rows["weights"] = block.weights
        if block.keys:
            numbers, kept = self._keys(block.keys)
            if kept is not None:
                self.empty += len(kept) - len(numbers)
                rows = {name: column[kept] for name, column in rows.items()}
            rows["numbers"] = numbers.view(np.uint32)
        return rows

    def _batches(self, parts: Iterable[_Rows]) -> Iterator[_Rows]:
        batch: _Rows = {}
        length, filled = _LEAST_BATCH, 0
        for part in parts:
            start, end = 0, len(part["values"])
            while n := min(end - start, length - filled):
                batch = batch or {name: np.empty(length, x.dtype) for name, x in part.items()}
                for name, column in part.items():
                    batch[name][filled : filled + n] = column[start : start + n]
                start, filled = start + n, filled + n
                if filled == length:
                    n_keys = int(batch["numbers"].max()) + 1 if "numbers" in batch else 1
                    yield batch
                    length = min(max(length, _BATCH_PER_KEY * n_keys), _MOST_BATCH)
                    batch, filled = {}, 0
        if filled:
            yield {name: column[:filled] for name, column in batch.items()}

    def _take(self, rows: _Rows) -> None:
        values, numbers, weights = rows["values"], rows.get("numbers"), rows.get("weights")
        if numbers is None:
            counts = np.array([len(values)])
            self._agent.add(values, weights)
        else:
            counts = np.bincount(numbers, minlength=len(self._group))
            self._route(values, numbers, counts, weights)
        n_keys = len(counts)

        def sums(terms: RealArray) -> RealArray:
            return (
                terms.sum(keepdims=True) if numbers is None else np.bincount(numbers, terms, n_keys)
            )

        self._sums = np.pad(self._sums, [(0, 0), (0, n_keys - self._sums.shape[1])])
        with np.errstate(all="ignore"):
            plain = sums(values if weights is None else values * weights)
            shrunk = plain * _SHRINK
            if not np.isfinite(plain).all():
                shrunk = sums(values * _SHRINK * (1 if weights is None else weights))
            self._sums[:2] += plain, shrunk
            self._sums[2] += counts if weights is None else sums(weights)

    def _route(
        self, values: RealArray, numbers: RealArray, counts: RealArray, weights: Any
    ) -> None:
        """The group's keys are the numbers, and it is told only of those that occur."""
        used = np.flatnonzero(counts).astype(np.int64)
        if len(used) < len(counts):
            numbers = (np.cumsum(counts > 0) - 1).astype(np.uint32).take(numbers)
        routed = Routed(used, counts[used].astype(np.uint64), [(values, numbers, weights)])
        self._group._add_routed(routed, weights is not None)

    def summary(self) -> Summary:
        if self._options.by:
            found = Summary(self._group, self._keys.columns(), self._options.by, None)
        else:
            found = Summary.of(self._agent)
        plain, shrunk, weight = self._sums
        with np.errstate(all="ignore"):
            means = np.where(np.isfinite(plain), plain / weight, shrunk / weight / _SHRINK)
        return found._replace(means=means)
