"""What the jackknife's values say: bias, standard error and BCa's acceleration."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ogive._arguments.arrays import FloatArray
from ogive._problems.design import Design
from ogive._problems.problem import Problem

# A statistic that must be computed afresh for each unit gets no more units than this.
MOST_SLOW_UNITS = 10_000


class Influence:
    """The changes in a statistic as each unit is left out, within each sample or stratum."""

    def __init__(self, shifts: Sequence[FloatArray], shape: tuple[int, ...]) -> None:
        self.shifts = shifts  # each of the statistic's shape, and then an axis of units
        self._shape = shape

    @classmethod
    def of(cls, problem: Problem, designs: Sequence[Design], *, pooled: bool = True) -> Influence:
        found = []
        for j, design in enumerate(designs):
            quick = problem.leaves_out_rows_quickly and design.block_size == 1
            units, counts = design.units(MOST_SLOW_UNITS if pooled and not quick else None)
            if counts.max() == 1:
                continue
            if quick:
                shifts = problem.shifts(j, None)
                shifts = shifts if design.order is None else shifts[..., design.order]
            else:
                shifts = problem.shifts(j, units)
            parts = np.split(shifts, counts.cumsum()[:-1], axis=-1)
            found += [part for part in parts if part.shape[-1] > 1]
        return cls(found, problem.estimate.shape)

    def _power_sums(self) -> tuple[FloatArray, FloatArray, FloatArray, FloatArray]:
        """Give the largest deviation, and in its units the variance and the sums of u^2 and u^3."""
        deviations = [s.mean(axis=-1, keepdims=True) - s for s in self.shifts]
        scale, variance, squares, cubes = np.zeros((4, *self._shape))
        for deviation in deviations:
            scale = np.maximum(scale, abs(deviation).max(axis=-1))
        for deviation in deviations:
            shrink = 1 - 1 / deviation.shape[-1]
            u = deviation * (shrink / np.where(scale == 0, 1, scale))[..., None]
            square = u * u
            squares = squares + (total := square.sum(axis=-1))
            variance = variance + total / shrink
            cubes = cubes + (square * u).sum(axis=-1)
        return scale, variance, squares, cubes

    def bias(self) -> FloatArray:
        with np.errstate(all="ignore"):
            return np.asarray(sum((s.shape[-1] - 1) * s.mean(axis=-1) for s in self.shifts))

    def standard_error(self) -> FloatArray:
        with np.errstate(all="ignore"):
            scale, variance, _, _ = self._power_sums()
            return np.asarray(scale * np.sqrt(variance))

    def acceleration(self) -> FloatArray:
        """NaN where it is 0/0 or a value is not finite."""
        with np.errstate(all="ignore"):
            _, _, squares, cubes = self._power_sums()
            return np.asarray(cubes / (6 * squares**1.5))
