"""From a user's data and statistic to a Problem."""

from __future__ import annotations

import reprlib
from typing import Any

import numpy as np

from ogive import _checks
from ogive._resampling.callables import CallableProblem, takes_axis
from ogive._resampling.data import Labels, read_samples
from ogive._resampling.problem import Problem
from ogive.stats._base import Statistic
from ogive.stats._recognised import native_for


def make_problem(
    data: object,
    statistic: Any,
    paired: object,
    nan_policy: object,
    strata: object = None,
    clusters: object = None,
    least: int = 2,
) -> tuple[Problem, list[Labels]]:
    """Bind the statistic, and give each sample's strata and clusters as numbers."""
    if isinstance(statistic, type) and issubclass(statistic, Statistic):
        raise TypeError(f"statistic must be an instance: write {statistic.__name__}(...)")
    if not callable(statistic):
        raise TypeError(
            f"statistic must be one of og.stats or a callable, got {reprlib.repr(statistic)}"
        )
    paired = _checks.flag(paired, "paired")
    if isinstance(statistic, Statistic):
        paired = statistic._pairs(paired)
    omit_nan = _checks.omits_nan(nan_policy)
    samples, labels = read_samples(
        data, paired=paired, omit_nan=omit_nan, strata=strata, clusters=clusters, least=least
    )

    if [[len(table.shape) for table in sample] for sample in samples] == [[1]]:
        statistic = native_for(statistic)
    if isinstance(statistic, Statistic):
        problem = statistic._bind(samples)
    else:
        problem = CallableProblem(statistic, takes_axis(statistic), samples)
    if np.isnan(problem.estimate).any():
        raise ValueError(f"statistic is undefined (NaN) on the data: got {problem.estimate}")
    return problem, labels
