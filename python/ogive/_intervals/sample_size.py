"""`sample_size`."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ogive import _core
from ogive._arguments import checks
from ogive._arguments.arrays import FloatArray
from ogive._estimates.level import Level
from ogive._estimates.results import Estimate, Result, Values, as_table
from ogive._intervals.means import summary_of
from ogive._resampling.result import BootstrapResult
from ogive._runtime.warning import warn

_LEAST_PILOT = 30


def _counts_replicates(pilot: Estimate) -> bool:
    """Say whether this came from `bootstrap_interval`, which never saw the data."""
    return (
        type(pilot) is BootstrapResult
        and pilot._ingredients.strata is None
        and pilot.n == pilot.bootstrap_distribution.shape[-1]
    )


def _standard_error(pilot: Estimate) -> FloatArray:
    """Give the pilot's own, or that of a normal interval that reaches as far from the estimate."""
    if pilot.standard_error is not None and np.isfinite(pilot.standard_error).all():
        return np.asarray(pilot.standard_error, float)
    if pilot.confidence_interval is None or pilot.confidence_level is None:
        raise ValueError("pilot has neither a finite standard error nor an interval")
    estimate, low, high = as_table(pilot)
    with np.errstate(all="ignore"):
        reaches = [one for one in (estimate - low, high - estimate) if not np.all(one == np.inf)]
    if not reaches or not np.isfinite(reaches).all():
        raise ValueError("pilot's interval is unbounded: run a longer pilot")
    sides = "two-sided" if len(reaches) == 2 else "less"
    if (multiple := Level(pilot.confidence_level, sides, False).multiple(1)) <= 0:
        raise ValueError("a one-sided pilot needs a confidence_level above 0.5")
    return np.asarray(np.max(np.abs(reaches), axis=0) / multiple)


def _read_pilot(pilot: Any, nan_policy: str) -> tuple[Values, Values, float]:
    """Give the spread for one observation, the estimate, and what the pilot is worth in values."""
    if not isinstance(pilot, Result):
        sums = summary_of(pilot, nan_policy, "pilot").sums()
        return sums.std(), sums.mean(), sums.count
    checks.omits_nan(nan_policy)
    if not isinstance(pilot, Estimate):
        raise TypeError(
            f"pilot must be a sample, Moments or an Estimate, got a {type(pilot).__name__}; pass "
            "an Estimate from it, such as a simulation's mean or quantiles, or a chain's interval()"
        )
    if _counts_replicates(pilot):
        raise ValueError(
            "pilot comes from bootstrap_interval, so its n counts replicates and not observations; "
            "pass std=pilot.standard_error * sqrt(observations) and mean=pilot.estimate instead"
        )
    if not np.isfinite(pilot.estimate).all():
        raise ValueError(f"pilot's estimate must be finite, got {pilot.estimate}")
    dependent = pilot.method in ("batch", "mcmc") and pilot.effective_sample_size is not None
    sizes: Values = pilot.effective_sample_size if dependent else pilot.n
    return _standard_error(pilot) * math.sqrt(pilot.n), pilot.estimate, float(np.min(sizes))


def sample_size(
    pilot: Any = None,
    *,
    std: float | None = None,
    mean: float | None = None,
    abs_error: float | None = None,
    rel_error: float | None = None,
    method: str = "clt",
    confidence_level: float = 0.95,
    nan_policy: str = "raise",
) -> int:
    """Give the number of draws at which a two-sided interval has a given half-width.

    Parameters
    ----------
    pilot : array_like, Moments or Estimate, optional
        30 or more draws, from which `std` and `mean` are estimated where they are not given. Of
        several columns, the one that needs most draws decides. An `Estimate` may be of any
        statistic whose error falls as 1 / sqrt(n), also from dependent values: `std` is then
        sqrt(n) times its standard error, or the one that its interval implies, and the answer
        counts what its `n` counts.
    std, mean : float, optional
        Those of one draw. The mean is needed only for `rel_error`.
    abs_error, rel_error : float, optional
        The half-width, or its ratio to the mean. With both, meeting either is enough.
    method : {"clt", "chebyshev"}, default "clt"
        (z std / half-width)**2, or (std / half-width)**2 / (1 - confidence_level).
    confidence_level, nan_policy
        As for `mean_ci`.

    Examples
    --------
    >>> og.sample_size(std=280.862, mean=235.011, rel_error=0.1)
    549
    >>> og.sample_size(og.quantile_ci(range(1, 101), 0.5), abs_error=1)  # (40, 61) about 50
    12100
    """
    level = Level.checked(confidence_level, "two-sided", False)
    method = checks.choice(method, "method", ("clt", "chebyshev"))
    absolute, relative = checks.precision(abs_error, rel_error)
    if not (absolute or relative):
        raise ValueError("give abs_error or rel_error: the half-width that the draws must reach")
    spread: Values = None if std is None else checks.positive(std, "std")
    center: Values = None if mean is None else checks.finite(mean, "mean")
    if pilot is not None:
        its_spread, its_center, count = _read_pilot(pilot, nan_policy)
        spread = its_spread if spread is None else spread
        center = its_center if center is None else center
        if not np.all(spread):
            raise ValueError("pilot has no spread, so it says nothing of the draws needed")
        if count < _LEAST_PILOT:
            kind = (
                "effective values" if isinstance(pilot, Estimate) and count < pilot.n else "values"
            )
            warn(f"the pilot has only {int(count)} {kind}: it takes {_LEAST_PILOT} or more")
    if spread is None:
        raise ValueError("give a pilot sample, or std")
    if relative and center is None:
        raise ValueError("rel_error needs a pilot sample, or mean")
    half_width = np.maximum(absolute, relative * np.abs(center) if relative else 0)
    if not half_width.all():
        raise ValueError("rel_error cannot be met where the mean is 0: give abs_error")
    multiple = level.multiple(1) if method == "clt" else level.miss(1) ** -0.5
    with np.errstate(over="ignore"):
        draws = float(np.max((multiple * spread / half_width) ** 2))
    if math.isinf(draws):
        raise ValueError("abs_error or rel_error is too small: the number of draws overflows")
    return max(math.ceil(_core.snap_rank(draws, 4 * draws)), 1)
