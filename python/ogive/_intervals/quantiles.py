"""`quantile_ci`: five intervals for a quantile."""

from __future__ import annotations

import dataclasses
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ogive import _core
from ogive._arguments import checks
from ogive._arguments.arrays import FloatArray, RealArray, as_real_array
from ogive._arguments.samples import read_samples
from ogive._estimates.dependence import Dependence, Found, core_options, dependence_of
from ogive._estimates.level import Level
from ogive._estimates.results import Estimate, Interval, unwrap
from ogive._exact.quantiles import quantile
from ogive._exact.selection import select
from ogive._intervals.quantile_doubts import (
    warn_of_order,
    warn_of_sorting,
    warn_of_tail,
    warn_of_ties,
)
from ogive._resampling.bootstrap import bootstrap
from ogive._resampling.jackknife import sectioning
from ogive._runtime.warning import quietly
from ogive.stats import Quantile

_METHODS = ("order", "clt", "sectioning", "jackknife", "bootstrap")


def one_sample(a: Any, nan_policy: str, least: int) -> RealArray:
    """Read at least so many values, without NaN."""
    values = as_real_array(a, "a")
    if values.ndim == 0 or values.shape[1:] not in ((), (1,)):
        raise ValueError(f"a must be one sample of one dimension, got shape {values.shape}")
    omit_nan = checks.omits_nan(nan_policy)
    (((x,),), _) = read_samples(values.reshape(-1), paired=False, omit_nan=omit_nan, least=least)
    return np.asarray(x)


def _of_ranks(x: RealArray, ranks: FloatArray) -> FloatArray:
    return np.asarray(select(x, ranks.astype(np.int64) - 1), np.float64)


def _type_1(x: RealArray, p: FloatArray) -> FloatArray:
    return np.asarray(quantile(x, p, method=1), np.float64)


def order_ranks(x: RealArray, p: FloatArray, level: Level, how: Dependence) -> Found:
    """Give the "order" intervals with ranks for ends."""
    probes = None
    if how is not Dependence.IGNORE:
        x = np.require(x, np.float32 if x.dtype == np.float32 else np.float64, ("C", "A"))
        probes = _probes(x)
    return Found.of(
        len(x), _core.quantile_ranks(x, probes, p, core_options(level, 1, how)), p.shape
    )


def _probes(x: RealArray) -> FloatArray:
    """A probe at the maximum has no value above it, so it moves just below that."""
    *probes, most = _type_1(x, np.append(_core.PROBES, 1))
    return np.asarray(np.minimum(probes, np.nextafter(most, -np.inf)))


def _by_order(x: RealArray, p: FloatArray, level: Level, how: Dependence) -> Estimate:
    found = order_ranks(x, p, level, how)
    found.warn_of_tails(p, level, 1)
    found.warn(p)
    ranks = np.stack([found.low, found.high])
    low, high = np.where(np.isinf(ranks), ranks, _of_ranks(x, ranks.clip(1, len(x))))
    return found._replace(estimate=_type_1(x, p), low=low, high=high).result(level, "order")


def _by_density(x: RealArray, p: FloatArray, level: Level) -> Estimate:
    """A box kernel that reaches Hall and Sheather's (1988) share of the values on each side."""
    from scipy.special import ndtri

    n, z = len(x), ndtri(p)
    shape = 1.5 * np.exp(-z * z) / (2 * np.pi) / (2 * z * z + 1)
    reach = np.ceil(n * np.cbrt(max(level.multiple(1), 1) ** 2 * shape / n))
    center = np.ceil(n * p)
    low, high = np.maximum(center - reach, 1), np.minimum(center + reach, n)
    below, above = _of_ranks(x, np.stack([low, high]))
    with np.errstate(invalid="ignore", over="ignore"):
        error = np.sqrt(n * p * (1 - p)) / (high - low) * np.where(above > below, above - below, 0)
    return level.estimate(_type_1(x, p), error, "clt", n)


def quantile_ci(
    a: Any,
    p: ArrayLike,
    *,
    method: str = "order",
    dependent: bool | None = None,
    sections: int = 10,
    block_maxima: int | None = None,
    confidence_level: float = 0.95,
    alternative: str = "two-sided",
    simultaneous: bool = False,
    nan_policy: str = "raise",
    n_resamples: int = 9999,
    rng: Any = None,
    workers: int = 1,
) -> Estimate:
    """Give a confidence interval for a quantile of the population behind the values.

    Parameters
    ----------
    a : array_like
        One sample.
    p : float or array_like
        Probabilities strictly between 0 and 1.
    method : {"order", "clt", "sectioning", "jackknife", "bootstrap"}, default "order"
        "order" lies between two order statistics, and always covers; an end that the sample
        cannot bound is infinite, with a warning. "clt" is normal, with the density at the quantile
        from a box kernel of Hall and Sheather's bandwidth. "sectioning" and "jackknife" are the two
        forms of `sectioning`, and need rows in random order. "bootstrap" is its "pivot" interval.
        All but "order" warn of too few values in the tail, and of ties at the quantile.
    dependent : bool, optional
        As for `mean_ci`. True goes only with the default `method`, and not with `block_maxima`.
    sections : int, default 10
        For "sectioning" and "jackknife".
    block_maxima : int, optional
        Work on the maxima of blocks of this many values, at ``p ** block_maxima``; where p is below
        0.5, on the minima. Values that do not fill the last block are left out. The order must be
        random.
    confidence_level, alternative, simultaneous, nan_policy
        As for `mean_ci`.
    n_resamples, rng, workers
        For "bootstrap".

    Returns
    -------
    Estimate
        Of the type 1 ("inverted_cdf") quantile, in the shape of `p`.

    Notes
    -----
    With B ~ Binomial(n, p) and alpha = 1 - `confidence_level`, the default interval runs from the
    l-th smallest value to the u-th, for the greatest l and the least u with::

        P(B < l) <= alpha / 2,   P(B >= u) <= alpha / 2

    That holds for any distribution, and is conservative with ties. It fails on serially dependent
    values, unless `dependent` is True.

    References
    ----------
    Hahn and Meeker (1991), "Statistical Intervals", chapter 5.

    Examples
    --------
    >>> og.quantile_ci(range(1, 101), 0.5).confidence_interval
    Interval(low=40.0, high=61.0)
    """
    p = checks.probabilities(p, strict=True)
    method = checks.choice(method, "method", _METHODS)
    level = Level.checked(confidence_level, alternative, simultaneous)
    each = Level(1 - level.miss(p.size), level.alternative, False) if simultaneous else level
    options: dict[str, Any] = {"confidence_level": each.confidence, "alternative": each.alternative}
    least = 1 if method == "order" else 2
    x = one_sample(a, nan_policy, least)

    refused_by = f"method={method!r}" if method != "order" else None
    refused_by = refused_by if block_maxima is None else "block_maxima"
    how = dependence_of(dependent, stream=False, refused_by=refused_by)
    if refused_by is None:
        return dataclasses.replace(_by_order(x, p, each, how), confidence_level=level.confidence)
    in_sections = method in ("sectioning", "jackknife")
    r = checks.integer(
        1 if block_maxima is None else block_maxima, "block_maxima", 1, len(x) // least
    )
    if in_sections:
        sections = checks.integer(sections, "sections", 2, len(x) // r)
    if r > 1 or in_sections:
        if not warn_of_sorting(x, refused_by) and how is Dependence.REPORT:
            warn_of_order(order_ranks(x, p, each, how), refused_by)
    elif how is Dependence.REPORT:
        order_ranks(x, p, each, how).warn(refused_by=refused_by)

    def on(x: RealArray, p: FloatArray) -> Estimate:
        if method == "order":
            return _by_order(x, p, each, Dependence.IGNORE)
        too_few = warn_of_tail(x, p, method, sections if in_sections else 0)
        with quietly(too_few):
            result = approximately(x, p)
        if not too_few and np.all(result.standard_error):  # or it has warned that it is degenerate
            warn_of_ties(x, p, result.estimate, method)
        return result

    def approximately(x: RealArray, p: FloatArray) -> Estimate:
        if method == "clt":
            return _by_density(x, p, each)
        if method == "bootstrap":
            settings: dict[str, Any] = options | {
                "n_resamples": n_resamples,
                "rng": rng,
                "workers": workers,
            }
            return bootstrap(x, Quantile(p, 1), method="pivot", **settings)
        leave_out = method == "jackknife"
        return sectioning(x, Quantile(p, 1), sections=sections, jackknife=leave_out, **options)

    parts = [(np.ones(p.shape, bool), x, p)]
    if block_maxima is not None:
        x = x[: len(x) // r * r]
        blocks = x.reshape(-1, r)
        parts = [
            (p >= 0.5, blocks.max(axis=1), p**r),
            (p < 0.5, blocks.min(axis=1), -np.expm1(r * np.log1p(-p))),
        ]
    names = ("estimate", "standard_error", "bias", "bias_corrected")
    found = {"estimate": np.empty(p.shape)}
    ends = np.empty((2, *p.shape))
    for where, sample, q in parts:
        if where.any():
            result = on(sample, np.clip(q[where], 1e-300, 1 - 2**-53))
            ends[:, where] = result.confidence_interval
            for name in (name for name in names if getattr(result, name) is not None):
                found.setdefault(name, np.empty(p.shape))[where] = getattr(result, name)
    return Estimate(
        **{name: unwrap(value) for name, value in found.items()},
        confidence_interval=Interval(unwrap(ends[0]), unwrap(ends[1])),
        confidence_level=level.confidence,
        method=method,
        n=len(x),
    )
