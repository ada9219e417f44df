"""Any Python function as a statistic."""

from __future__ import annotations

import dataclasses
import inspect
import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ogive._arguments.arrays import FloatArray, RealArray, as_float_array
from ogive._arguments.samples import Sample, take
from ogive._problems.design import Draws
from ogive._problems.problem import Problem
from ogive._resampling.labels import labels_of, matched
from ogive._runtime.warning import warn
from ogive._runtime.workers import BATCH_VALUES, in_batches


def takes_axis(function: Callable[..., Any]) -> bool:
    """Whether a function has a parameter `axis`."""
    try:
        return "axis" in inspect.signature(function).parameters
    except (TypeError, ValueError):
        return False


@dataclasses.dataclass
class Learnt:
    """What a function's first call, on the user's own data, shows about it."""

    labels: list[Any] | None = None  # of its result; None before that call
    refuses_axis: bool = False  # its `axis` cannot be -1, as that of spearmanr cannot


class CallableProblem(Problem):
    """The function only ever sees copies, so it may change its arguments."""

    def __init__(
        self,
        function: Callable[..., Any],
        has_axis: bool,
        samples: Sequence[Sample],
        batch: int | None = None,
        learnt: Learnt | None = None,
    ):
        learnt = learnt or Learnt()
        super().__init__(
            samples, lambda others: CallableProblem(function, has_axis, others, batch, learnt)
        )
        self._function, self._learnt = function, learnt
        self._batched = (
            has_axis
            and not learnt.refuses_axis
            and all(
                isinstance(table, np.ndarray) and table.ndim == 1
                for sample in samples
                for table in sample
            )
        )
        arrays = (sample[0] for sample in samples)
        values = sum(math.prod(a.shape) if has_axis else len(a) for a in arrays)
        self._batch = batch or max(BATCH_VALUES // max(values, 1), 1)

    def _apply(self, tables: Sequence[Any]) -> FloatArray:
        result = self._function(*tables, axis=-1) if self._batched else self._function(*tables)
        if self._learnt.labels is None:
            self._learnt.labels = labels_of(result)
        elif self._learnt.labels:
            result = matched(result, self._learnt.labels, self.samples[0][0])
        return as_float_array(result, "the statistic's result")

    def _taken(self, rows: Sequence[RealArray]) -> list[Any]:
        return [
            take(table, some)
            for sample, some in zip(self.samples, rows, strict=True)
            for table in sample
        ]

    def _whole(self) -> list[Any]:
        return self._taken([np.arange(n) for n in self.sizes])

    def _estimate(self) -> FloatArray:
        try:
            return self._apply(self._whole()).copy()
        except (IndexError, ValueError) as error:
            if not self._batched or self._learnt.labels is not None:
                raise
            self._batched, self._learnt.refuses_axis = False, True
            try:
                return self._apply(self._whole()).copy()
            except TypeError:
                raise error from None

    def _can_batch(self, count: int) -> bool:
        """With `count` in the statistic's shape, the batch's axis could not be told apart."""
        return self._batched and count not in self.estimate.shape

    def on_stacks(self, stacks: Sequence[RealArray]) -> FloatArray:
        shape, count = self.estimate.shape, len(stacks[0])
        if not self._can_batch(count):
            return super().on_stacks(stacks)
        values = self._apply(stacks)
        if values.shape == (*shape, count):
            return values.copy()
        if values.shape == (count, *shape):
            return np.moveaxis(values, 0, -1).copy()
        raise ValueError(
            f"statistic has an axis parameter, so on {count} samples it must give shape "
            f"{(*shape, count)}; got {values.shape}"
        )

    def _on_batch(self, rows: Sequence[RealArray]) -> FloatArray:
        """Give the statistic on each row of the matrices of rows."""
        shape, count = self.estimate.shape, len(rows[0])
        if self._can_batch(count):
            return self.on_stacks(self._taken(rows))
        values = np.empty((*shape, count))
        for i in range(count):
            values[..., i] = self.of_own_shape(self._apply(self._taken([some[i] for some in rows])))
        return values

    def replicates(self, draws: Sequence[Draws]) -> FloatArray:
        return in_batches(
            draws[0].count,
            self._batch,
            draws[0].workers,
            lambda start, count: self._on_batch([some.part(start, count).rows() for some in draws]),
        )

    def shifts(self, j: int, units: RealArray | None) -> FloatArray:
        if units is not None:
            return super().shifts(j, units)

        def without(start: int, count: int) -> FloatArray:
            rows = [np.broadcast_to(np.arange(n), (count, n)) for n in self.sizes]
            kept = np.arange(self.sizes[j] - 1)
            rows[j] = kept + (kept >= np.arange(start, start + count)[:, None])
            return self._on_batch(rows)

        try:
            return self.less_estimate(in_batches(self.sizes[j], self._batch, 1, without))
        except ValueError:
            if len(self.sizes) > 1 and len(set(self.sizes)) == 1:
                warn(
                    "the statistic fails when a row is left out of one sample alone; if the "
                    "samples' rows go together, pass paired=True"
                )
            raise
