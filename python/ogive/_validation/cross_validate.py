"""`cross_validate`."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ogive._arguments import checks, limits
from ogive._arguments.arrays import FloatArray, RealArray
from ogive._arguments.samples import read_samples, take
from ogive._distributions.sampler import new_key, spawned
from ogive._estimates.results import Result
from ogive._runtime.progress import progress_bar
from ogive._runtime.warning import warn
from ogive._runtime.workers import in_batches
from ogive._streams.moments import Moments


@dataclasses.dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class CrossValidationResult(Result):
    """What `cross_validate` gives.

    Attributes
    ----------
    scores : ndarray
        One for each split.
    mean, standard_error : float
        Their mean, and their standard deviation over the root of their number. Splits share rows,
        so that error is rough. For "bootstrap" it also has the error of the data, which more
        resamples do not lessen.

    Examples
    --------
    >>> og.cross_validate([1, 2, 6], np.mean, lambda m, test: abs(test[0] - m), method="loo")
    CrossValidationResult(scores=[3. , 1.5, 4.5], mean=3, standard_error=0.866025)
    """

    scores: FloatArray
    mean: float
    standard_error: float


def _out_of_bag(rng: np.random.Generator, n: int) -> tuple[RealArray, RealArray]:
    while True:
        train = rng.integers(n, size=n)
        if len(test := np.flatnonzero(np.bincount(train, minlength=n) == 0)):
            return train, test


def cross_validate(
    data: Any,
    fit: Callable[[Any], Any],
    score: Callable[[Any, Any], Any],
    *,
    method: str = "kfold",
    folds: int = 10,
    shuffle: bool = True,
    n_resamples: int | None = None,
    nan_policy: str = "raise",
    rng: Any = None,
    workers: int = 1,
    progress: bool = False,
) -> CrossValidationResult:
    """Score a model on rows that it was not fitted to.

    Calls with the same seed make the same splits, so that two models' scores can be paired.

    Parameters
    ----------
    data : array_like, data frame, or tuple of paired ones
        Rows are observations. `fit` and `score` get copies of some rows, in the same form.
    fit : callable
        ``fit(train)`` gives a model.
    score : callable
        ``score(model, test)`` gives a number.
    method : {"kfold", "loo", "bootstrap"}, default "kfold"
        Leave out each fold or each row in turn; or fit to a resample, and score on the rows that it
        missed.
    folds : int, default 10
        Their sizes differ by at most one row.
    shuffle : bool, default True
        With False, each fold is a run of consecutive rows.
    n_resamples : int, optional
        For "bootstrap". The default is `folds`.
    nan_policy, rng, workers, progress
        As for `bootstrap`.

    Returns
    -------
    CrossValidationResult

    Examples
    --------
    >>> x = np.random.default_rng(0).normal(size=1000)
    >>> round(og.cross_validate(x, np.mean, lambda m, test: np.mean((test - m) ** 2)).mean, 1)
    1.0
    """
    fit, score = checks.function(fit, "fit"), checks.function(score, "score")
    method = checks.choice(method, "method", ("kfold", "loo", "bootstrap"))
    shuffle, workers = checks.flag(shuffle, "shuffle"), checks.workers(workers)
    (sample,), _ = read_samples(data, paired=True, omit_nan=checks.omits_nan(nan_policy))
    n = len(sample[0])
    count = checks.integer(folds, "folds", 2, n if method == "kfold" else limits.MOST_RESAMPLES)
    if n_resamples is not None:
        if method != "bootstrap":
            raise ValueError(f"n_resamples applies only to method 'bootstrap', not {method!r}")
        count = limits.resamples(n_resamples, least=2)
    count = n if method == "loo" else count
    key = new_key(checks.generator(rng))
    fold_of = np.arange(n) * count // n
    if shuffle and method == "kfold":
        spawned(key, 0).shuffle(fold_of)

    def part(rows: RealArray) -> Any:
        tables = tuple(take(table, rows) for table in sample)
        return tables if isinstance(data, tuple) else tables[0]

    with progress_bar(count, "splits", shown=checks.flag(progress, "progress")) as advance:

        def on_split(i: int, _: int) -> FloatArray:
            if method == "bootstrap":
                train, test = _out_of_bag(spawned(key, i), n)
            else:
                train, test = np.flatnonzero(fold_of != i), np.flatnonzero(fold_of == i)
            value = checks.number(score(fit(part(train)), part(test)), "score's result")
            if math.isnan(value):
                raise ValueError(f"score must give a number, got NaN on split {i}")
            advance(1)
            return np.array([value])

        scores = in_batches(count, 1, workers, on_split)

    if not np.isfinite(scores).all():
        warn("some scores are infinite, so their mean has no standard error")
        return CrossValidationResult(
            scores=scores, mean=sum(scores.tolist()), standard_error=math.inf
        )
    moments = Moments()
    moments.add(scores)
    error = moments.std / math.sqrt(count)
    if method == "bootstrap":
        # A mean of the missed rows has e - 1 times the variance of the data's mean.
        error = math.hypot(error, moments.std / math.sqrt(math.e - 1))
    return CrossValidationResult(scores=scores, mean=moments.mean, standard_error=error)
