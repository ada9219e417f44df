"""Presenting an array to the selection engine as rows, and shaping what comes back."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ogive._arguments import checks
from ogive._arguments.arrays import FloatArray, RealArray, as_float_array, as_real_array
from ogive._arguments.pairing import warn_of_indexes
from ogive._estimates.results import Values


class Reduction:
    """An array with the axes to reduce moved last. Nothing is copied unless a method says so."""

    def __init__(self, a: object, axis: object, nan_policy: object, workers: object) -> None:
        array = as_real_array(a, "a")
        self._given: Any = a
        self.shape = array.shape
        self.dtype = array.dtype if array.dtype.isnative else array.dtype.newbyteorder("=")
        self.axes = checks.axes(axis, array.ndim)
        self.kept_shape: tuple[int, ...] = ()
        if axis is not None:
            kept = [i for i in range(array.ndim) if i not in self.axes]
            self.kept_shape = tuple(array.shape[i] for i in kept)
            array = array.transpose([*kept, *self.axes])
        self._array = array
        self._nan_policy = checks.nan_policy(nan_policy)
        self._workers = checks.workers(workers)
        self._distinct: RealArray | None = None

    def _job(self, array: RealArray, n_along: int) -> tuple[RealArray, int, int, int]:
        return array, n_along, self._nan_policy, self._workers

    def _as_ranks(self) -> FloatArray:
        """Copy values that float64 cannot hold as their ranks, which `restore` turns back."""
        self._distinct = np.unique(self._array)
        ranks = np.searchsorted(self._distinct, self._array)
        return np.where(np.isnan(self._array), np.nan, ranks)

    def job(self, *, picks: bool) -> tuple[RealArray, int, int, int]:
        """Describe the work for the core. `picks` says that results are values of the array."""
        array = self._array
        if array.itemsize > 8:
            array = self._as_ranks() if picks else as_float_array(array, "a")
        return self._job(array, len(self.axes))

    def weighted_job(self, weights: object) -> tuple[tuple[RealArray, int, int, int], FloatArray]:
        """Copy the rows into a float64 matrix, and give the weights in the same order."""
        w = as_real_array(weights, "weights")
        along = self._array.shape[len(self.kept_shape) :]
        if w.shape == self.shape:
            w = np.moveaxis(w, self.axes, range(-len(self.axes), 0))
        elif w.shape != along:
            allowed = f"{self.shape}" + (
                f", or of its reduced axes, {along}" * (along != self.shape)
            )
            raise ValueError(f"weights must have the shape of a, {allowed}; got {w.shape}")

        given = self._given
        if hasattr(given, "iloc") and w.ndim == 1 and self.axes == (1,) and len(given):
            given = given.iloc[0]  # the weights go with a frame's columns
        warn_of_indexes(a=given, weights=weights)

        array = self._array
        wide = array.dtype.kind in "iu" and array.size > 0 and array.itemsize == 8
        if array.itemsize > 8 or (wide and max(-int(array.min()), int(array.max())) > 2**53):
            array = self._as_ranks()
        rows = as_float_array(array, "a").reshape(math.prod(self.kept_shape), math.prod(along))
        return self._job(rows, 1), as_float_array(w, "weights")

    def restore(self, picked: RealArray) -> RealArray:
        """Give values picked by the core in the array's own dtype."""
        if self._distinct is not None:  # NaN is the last of the distinct values
            return self._distinct[np.nan_to_num(picked, nan=-1).astype(np.intp)].astype(self.dtype)
        if self.dtype == np.uint64 and picked.dtype == np.int64:  # the core reads it less 2**63
            picked = picked.view(np.uint64)
            picked ^= np.uint64(2**63)
        return picked.astype(self.dtype, copy=False)

    def shaped(self, result: RealArray, leading: tuple[int, ...], keepdims: Any) -> Values:
        """Give the result NumPy's shape, and a scalar for no dimensions."""
        rest = self.kept_shape
        if checks.flag(keepdims, "keepdims"):
            rest = tuple(1 if i in self.axes else n for i, n in enumerate(self.shape))
        return result.reshape(leading + rest)[()]
