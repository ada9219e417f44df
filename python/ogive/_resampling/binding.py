"""From a user's data and statistic to a Problem."""

from __future__ import annotations

import reprlib
from typing import Any, NamedTuple

import numpy as np

from ogive._arguments import checks, limits
from ogive._arguments.arrays import is_array, is_collection
from ogive._arguments.samples import Labels, read_samples, warn_of_pairing
from ogive._problems.problem import Problem
from ogive._resampling.along import AlongProblem, on_each_slice, rows_first
from ogive._resampling.callables import CallableProblem, takes_axis
from ogive._runtime.warning import warn
from ogive.stats._base import Statistic
from ogive.stats._recognised import native_for


class Calling(NamedTuple):
    """How the user wants a function to be called: SciPy's three options."""

    axis: object = None
    vectorized: bool | None = None
    batch: int | None = None

    @classmethod
    def checked(cls, axis: object, vectorized: object, batch: object) -> Calling:
        return cls(
            axis,
            None if vectorized is None else checks.flag(vectorized, "vectorized"),
            None if batch is None else limits.resamples(batch, "batch"),
        )

    def has_axis(self, function: Any) -> bool:
        """Whether the function is to be called on batches, with ``axis=-1``."""
        return takes_axis(function) if self.vectorized is None else self.vectorized


def _lists_samples(data: object) -> bool:
    return isinstance(data, list) and bool(data) and is_collection(data[0])


def _warn_of_list(data: Any, paired: bool) -> None:
    """A few long rows in a list were most likely meant as samples."""
    if not (_lists_samples(data) and (is_array(data[0]) or isinstance(data[0], list))):
        return
    if len(data) < np.size(data[0]) and (paired or len(data) <= 3):
        warn(
            f"data is a list, so it is read as one sample of {len(data)} rows; for {len(data)} "
            "samples pass a tuple, as in (x, y), and for one sample an array"
        )


def warn_of_pooling(data: object, statistic: Any, problem: Problem) -> None:
    """Warn where SciPy, given the same call, would have treated each column by itself."""
    tables = [table for sample in problem.samples for table in sample]
    wide = any(len(table.shape) > 1 and table.shape[1:] != (1,) for table in tables)
    if isinstance(data, tuple) and wide and problem.estimate.ndim == 0 and takes_axis(statistic):
        warn(
            "the statistic pools the columns of a 2-D sample into one number; for a result for "
            "each column, as SciPy gives, pass axis=0, and to pool them pass vectorized=False"
        )


def make_problem(
    data: object,
    statistic: Any,
    paired: object,
    nan_policy: object,
    strata: object = None,
    clusters: object = None,
    least: int = 2,
    calling: Calling = Calling(),  # noqa: B008
) -> tuple[Problem, list[Labels]]:
    """Bind the statistic, and give each sample's strata and clusters as numbers."""
    if isinstance(statistic, type) and issubclass(statistic, Statistic):
        raise TypeError(f"statistic must be an instance: write {statistic.__name__}(...)")
    if not callable(statistic):
        raise TypeError(
            f"statistic must be one of og.stats or a callable, got {reprlib.repr(statistic)}"
        )
    paired = checks.flag(paired, "paired")
    if isinstance(statistic, Statistic):
        paired = statistic._pairs(paired)
    omit_nan = checks.omits_nan(nan_policy)
    if calling.axis is None:
        _warn_of_list(data, paired)
        read = data
    else:
        data = tuple(data) if isinstance(data, list) and _lists_samples(data) else data
        read = rows_first(data if isinstance(data, tuple) else (data,), calling.axis)
    samples, labels = read_samples(
        read, paired=paired, omit_nan=omit_nan, strata=strata, clusters=clusters, least=least
    )
    warn_of_pairing(data, paired, strata, clusters)

    if [[len(table.shape) for table in sample] for sample in samples] == [[1]]:
        statistic = native_for(statistic)
    has_axis = not isinstance(statistic, Statistic) and calling.has_axis(statistic)
    problem: Problem
    if calling.axis is not None and samples[0][0].ndim > 1:
        function = statistic if has_axis else on_each_slice(statistic)
        problem = AlongProblem(function, samples, calling.batch)
    elif isinstance(statistic, Statistic):
        problem = statistic._bind(samples)
    else:
        problem = CallableProblem(statistic, has_axis, samples, calling.batch)
    if np.isnan(problem.estimate).any():
        raise ValueError(f"statistic is undefined (NaN) on the data: got {problem.estimate}")
    return problem, labels
