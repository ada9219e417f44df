"""`compare`: the difference or the ratio of two sides' quantiles or means."""

from __future__ import annotations

import dataclasses
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ogive._arguments import checks
from ogive._arguments.arrays import FloatArray, RealArray, columns_of, is_frame
from ogive._estimates.dependence import dependence_of
from ogive._estimates.level import Level
from ogive._estimates.results import Estimate, Values, as_table, unwrap
from ogive._intervals.sides import Side
from ogive._runtime.warning import quietly, warn

# The upper end of after - before takes the lower end of before.
_OPPOSITE = {"two-sided": "two-sided", "less": "greater", "greater": "less"}


def _first(where: RealArray, p: FloatArray | None) -> str:
    """Name the first statistic at which a condition holds."""
    if p is not None:
        return f"the {p.flat[where.argmax()]:.15g} quantile"
    return f"the mean of column {where.argmax()}" if where.ndim else "the mean"


def _positive(table: FloatArray, name: str, p: FloatArray | None) -> FloatArray:
    """Check a side of a ratio, and cut its interval at 0."""
    estimate, low, _ = table
    if (bad := estimate <= 0).any():
        raise ValueError(
            f"{name}: a ratio needs positive values, but {_first(bad, p)} is "
            f"{estimate.flat[bad.argmax()]:.6g}; compare the difference"
        )
    if (bad := (low <= 0) & np.isfinite(low)).any():  # an infinite end has had its warning
        warn(
            f"{name}: a ratio needs positive values, but the interval for {_first(bad, p)} "
            "reaches 0, so that of the ratio reaches 0 or infinity; compare the difference"
        )
    return np.where(table > 0, table, 0.0)


def _size(result: Estimate) -> Values:
    return result.n if result.effective_sample_size is None else result.effective_sample_size


def _coarseness(side: Side, result: Estimate, p: FloatArray | None) -> Values:
    """Give the ties at a quantile over two standard errors of its rank, up to 1."""
    if p is None:
        return 0.0
    with np.errstate(all="ignore"):
        error = np.sqrt(p * (1 - p) / _size(result))
        return np.clip(
            np.nan_to_num(side.tied_share(np.asarray(result.estimate)) / error / 2), 0, 1
        )


def _end(a: Values, a_end: Values, b: Values, b_end: Values, ratio: bool, coarse: Values) -> Values:
    """Give the end of b - a, or of b / a, to which these ends of a and b lead.

    Zou and Donner add the two distances in squares, as for normal errors. Tied values move in
    steps, and both sides can be a whole step out at once, so the sum moves by `coarse` towards the
    plain one.
    """
    between: Any = np.divide if ratio else np.subtract
    forth: Any = np.log if ratio else lambda x: x / 8  # so that no finite sum overflows
    back: Any = np.exp if ratio else lambda x: x * 8
    x, y = forth(a) - forth(a_end), forth(b_end) - forth(b)
    sign = np.sign(x + y)
    distance = (1 - coarse) * np.hypot(x, y) + coarse * abs(x + y)
    end = back(forth(b) - forth(a) + sign * distance)
    # Where the plain sum is meant, or is the same, it is taken without rounding.
    plain = (coarse == 1) | (x == 0) | (y == 0) | ~np.isfinite(x + y)
    return np.where(plain, between(b_end, a_end), end)


def _standard_error(before: Estimate, after: Estimate, ratio: bool) -> Values:
    if before.standard_error is None or after.standard_error is None:
        return None
    slope, unit = (np.divide(after.estimate, before.estimate), before.estimate) if ratio else (1, 1)
    return unwrap(np.hypot(slope * before.standard_error, after.standard_error) / unit)


def _effective_size(before: Estimate, after: Estimate, tables: list[FloatArray]) -> Values:
    """Each side's loss to dependence counts by its share of the variance."""
    if before.effective_sample_size is None and after.effective_sample_size is None:
        return None
    a, b = (np.where(np.isfinite(t[1:]), abs(t[1:] - t[0]), 0).sum(axis=0) for t in tables)
    share = np.nan_to_num((a / np.hypot(a, b)) ** 2, nan=0.5)
    kept = share * _size(before) / before.n + (1 - share) * _size(after) / after.n
    return unwrap(np.asarray(kept * (before.n + after.n)))


def _intervals(
    before: Side, after: Side, p: FloatArray | None, level: Level, dependent: bool | None
) -> list[Estimate]:
    """Faint dependence often shows in only one run, so a long summary allows for it then too."""
    opposite = dataclasses.replace(level, alternative=_OPPOSITE[level.alternative])
    asked = (before, opposite), (after, level)
    results = [side.interval(p, its_level, dependent) for side, its_level in asked]
    if dependent is None and any(result.method == "batch" for result in results):
        with quietly():
            for i, (side, its_level) in enumerate(asked):
                if results[i].method != "batch" and side.is_long_summary:
                    results[i] = side.interval(p, its_level, True)
    return results


def compare_sides(
    before: Side,
    after: Side,
    p: FloatArray | None,
    level: Level,
    *,
    ratio: bool,
    dependent: bool | None,
) -> Estimate:
    """Compare under checked options."""
    first, second = _intervals(before, after, p, level, dependent)
    a, b = as_table(first), as_table(second)
    if a.shape != b.shape:
        raise ValueError(
            f"{before.name} and {after.name} must have the same columns, got means of shapes "
            f"{a.shape[1:]} and {b.shape[1:]}"
        )
    if ratio:
        a, b = _positive(a, before.name, p), _positive(b, after.name, p)
    for side, table in (before, a), (after, b):
        if (infinite := np.isinf(table[0])).any():
            warn(
                f"{side.name}: {_first(infinite, p)} is infinite, so the "
                f"{'ratio is 0,' if ratio else 'difference is'} infinite or undefined (NaN)"
            )
    coarse = np.maximum(_coarseness(before, first, p), _coarseness(after, second, p))
    with np.errstate(all="ignore"):
        low = _end(a[0], a[2], b[0], b[1], ratio, coarse)
        high = _end(a[0], a[1], b[0], b[2], ratio, coarse)
        return Estimate(
            estimate=unwrap(b[0] / a[0] if ratio else b[0] - a[0]),
            standard_error=_standard_error(first, second, ratio),
            confidence_interval=level.interval(
                np.where(np.isnan(low), 0.0 if ratio else -np.inf, low),
                np.where(np.isnan(high), np.inf, high),
            ),
            confidence_level=level.confidence,
            method="batch" if second.method == "batch" else first.method,
            n=first.n + second.n,
            effective_sample_size=_effective_size(
                first, second, [np.log(a), np.log(b)] if ratio else [a, b]
            ),
        )


def _require_same_columns(before: object, after: object) -> None:
    if is_frame(before) and is_frame(after):
        ours, theirs = ([name for name, _ in columns_of(frame)] for frame in (before, after))
        if len(ours) > 1 and ours != theirs:
            raise ValueError(
                f"before and after must have the same columns in one order, got {ours} and {theirs}"
            )


def compare(
    before: Any,
    after: Any,
    p: ArrayLike | None = None,
    *,
    scale: str = "difference",
    dependent: bool | None = None,
    confidence_level: float = 0.95,
    alternative: str = "two-sided",
    simultaneous: bool = False,
    nan_policy: str = "raise",
) -> Estimate:
    """Give the change in quantiles or in the mean between two independent runs, with its interval.

    If before has the estimate a in (a_l, a_u), and after has b in (b_l, b_u), the ends are::

        b - a - sqrt((b - b_l)**2 + (a_u - a)**2)
        b - a + sqrt((b_u - b)**2 + (a - a_l)**2)

    A ratio is the same in logarithms. Many ties at a quantile widen the interval, at most to
    (b_l - a_u, b_u - a_l). It fails where a side's own interval does, and that side's warning then
    starts with "before" or "after". It cannot see what varies only between runs, such as the
    machine, and it is too wide for paired values.

    Parameters
    ----------
    before, after : array_like, IQAgent, WindowAgent or Moments
        They need not be of one kind or size. An agent must have no weights.
    p : float or array_like, optional
        Probabilities strictly between 0 and 1, for arrays and agents. The default compares the
        means of arrays or `Moments`, column by column.
    scale : {"difference", "ratio"}, default "difference"
        After less before, or after over before. A ratio needs both estimates to be positive.
    dependent : bool, optional
        True allows for serial dependence within each side, and False takes the values as i.i.d. By
        default a summary allows for it where either summary shows it, and an array only warns.
    confidence_level, alternative, simultaneous
        As for `mean_ci`. "greater" gives the least that the change can be.
    nan_policy : {"raise", "omit"}, default "raise"
        For arrays.

    Returns
    -------
    Estimate
        In the shape of `p`, from type 1 ("inverted_cdf") quantiles. `n` counts both sides, and
        `method` is "batch" if either allows for dependence.

    References
    ----------
    Zou and Donner (2008), "Construction of confidence limits about effect measures: a general
    approach", Statistics in Medicine 27.

    Examples
    --------
    The median stays, while the 0.99 quantile rises by a quarter:

    >>> rng = np.random.default_rng(1)
    >>> before, after = rng.lognormal(0, 0.5, 20_000), rng.lognormal(0, 0.6, 20_000)
    >>> low, high = og.compare(before, after, [0.5, 0.99], scale="ratio").confidence_interval
    >>> low.round(2), high.round(2)
    (array([0.98, 1.22]), array([1.01, 1.33]))
    """
    p = None if p is None else checks.probabilities(p, strict=True)
    ratio = checks.choice(scale, "scale", ("difference", "ratio")) == "ratio"
    level = Level.checked(confidence_level, alternative, simultaneous)
    dependence_of(dependent, stream=False)
    checks.omits_nan(nan_policy)
    _require_same_columns(before, after)
    first = Side.read("before", before, of_means=p is None, nan_policy=nan_policy)
    second = Side.read("after", after, of_means=p is None, nan_policy=nan_policy)
    return compare_sides(first, second, p, level, ratio=ratio, dependent=dependent)
