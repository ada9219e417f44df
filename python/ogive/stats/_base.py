"""What every native statistic has."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np

from ogive._arguments.arrays import FloatArray, as_float_array
from ogive._arguments.samples import Sample, read_samples, warn_of_pairing
from ogive._estimates.results import Values, unwrap
from ogive._problems.problem import Problem
from ogive._runtime.warning import warn


class Statistic(ABC):
    """A recipe that `_bind` applies to data. `_arguments` are those of its constructor."""

    _n_columns: ClassVar[int | None] = 1  # None for any number
    _arguments: tuple[Any, ...] = ()

    def __call__(self, *samples: Any) -> Values:
        """Compute the statistic. A NaN in the samples is an error."""
        read, _ = read_samples(samples, paired=self._pairs(False), omit_nan=False, least=1)
        warn_of_pairing(samples, self._pairs(False), None, None)
        estimate = self._bind(read).estimate
        if np.isnan(estimate).any():
            warn(f"{self!r} is undefined (NaN) on these values")
        return unwrap(estimate)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(map(repr, self._arguments))})"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self._arguments

    def _pairs(self, paired: bool) -> bool:
        """Say whether the samples are paired, given what the user said."""
        return paired or self._n_columns != 1

    def _columns(self, samples: Sequence[Sample]) -> list[FloatArray]:
        """Give the samples' columns. Each column of a matrix or frame counts as a sample."""
        columns: list[FloatArray] = []
        for table in (table for sample in samples for table in sample):
            array = as_float_array(table, "data")
            columns.extend(array.reshape(len(array), -1).T)
        if not columns or self._n_columns not in (None, len(columns)):
            wanted = (
                "one sample"
                if self._n_columns == 1
                else f"{self._n_columns or 'some'} paired samples"
            )
            raise ValueError(f"{type(self).__name__} takes {wanted}, got {len(columns)}")
        return columns

    @abstractmethod
    def _bind(self, samples: Sequence[Sample]) -> Problem: ...
