"""Samples of any shape, resampled along one axis as SciPy does."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ogive._arguments import checks
from ogive._arguments.arrays import FloatArray, RealArray, as_float_array, as_real_array
from ogive._arguments.samples import Sample
from ogive._resampling.callables import CallableProblem


def rows_first(samples: Sequence[object], axis: object) -> tuple[RealArray, ...]:
    """Broadcast the samples' other axes, and put `axis` first, where rows are."""
    arrays = [as_real_array(sample, "data") for sample in samples]
    if not arrays or min(array.ndim for array in arrays) == 0:
        return tuple(arrays)  # which read_samples refuses
    ndim = max(array.ndim for array in arrays)
    at = checks.integer(axis, "axis", -ndim, ndim - 1)
    moved = [np.moveaxis(array[(None,) * (ndim - array.ndim)], at, -1) for array in arrays]
    try:
        shape = np.broadcast_shapes(*(array.shape[:-1] for array in moved))
    except ValueError:
        raise ValueError(
            f"the samples' shapes must broadcast, but for axis {at}; "
            f"got {', '.join(str(array.shape) for array in arrays)}"
        ) from None
    return tuple(np.moveaxis(np.broadcast_to(a, (*shape, a.shape[-1])), -1, 0) for a in moved)


def on_each_slice(function: Callable[..., Any]) -> Callable[..., FloatArray]:
    """Make a function of 1-D samples work along the last axis. Its own axes come first."""

    def along(*samples: RealArray, axis: int) -> FloatArray:
        shape = samples[0].shape[:-1]
        results = (function(*(sample[at] for sample in samples)) for at in np.ndindex(shape))
        values = [as_float_array(result, "the statistic's result").copy() for result in results]
        return np.stack(values, axis=-1).reshape((*values[0].shape, *shape))

    return along


class AlongProblem(CallableProblem):
    """The function gets arrays of shape (..., resamples, rows), and ``axis=-1``."""

    def __init__(self, function: Callable[..., Any], samples: Sequence[Sample], batch: int | None):
        super().__init__(function, True, samples, batch)
        self.bind = lambda others: AlongProblem(function, others, batch)

    @cached_property
    def _rows_last(self) -> list[list[RealArray]]:
        return [[np.moveaxis(table, 0, -1).copy() for table in one] for one in self.samples]

    def _taken(self, rows: Sequence[RealArray]) -> list[Any]:
        pairs = zip(self._rows_last, rows, strict=True)
        return [table.take(some, axis=-1) for sample, some in pairs for table in sample]

    def _apply(self, tables: Sequence[Any]) -> FloatArray:
        return as_float_array(self._function(*tables, axis=-1), "the statistic's result")

    def _estimate(self) -> FloatArray:
        return self._apply(self._whole()).copy()

    def _on_batch(self, rows: Sequence[RealArray]) -> FloatArray:
        values, shape = self._apply(self._taken(rows)), (*self.estimate.shape, len(rows[0]))
        if values.shape != shape:
            raise ValueError(
                f"statistic must reduce the axis that it is given, to shape {shape}; got "
                f"{values.shape}. For a function of 1-D samples pass vectorized=False"
            )
        return values.copy()
