"""`inverse_transform`, with truncation."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ogive._arguments import checks, limits
from ogive._arguments.arrays import FloatArray
from ogive._distributions.univariate import Univariate, least_anywhere
from ogive._estimates.results import Values, unwrap
from ogive._runtime.warning import warn
from ogive.random._discrete import Discrete

_TINY = 1e-290  # below this a probability runs out of digits


def _by_logs(
    dist: Univariate, u: FloatArray, low: float, high: float, upper: bool
) -> FloatArray | None:
    """Invert so far out in a tail that its probability underflows, if there are logarithms."""
    log_tail = dist.reading.logsf if upper else dist.reading.logcdf
    if log_tail is None:
        return None
    inner, outer = (low, high) if upper else (high, low)
    with np.errstate(all="ignore"):
        top, bottom = float(log_tail(inner)), float(log_tail(outer))
        if not bottom < top:
            return None
        target = top + np.log1p((u if upper else 1 - u).ravel() * math.expm1(bottom - top))
        sign = -1 if upper else 1
        x = least_anywhere(lambda x, i: sign * log_tail(x) >= sign * target[i], u.size, inner)
    return x.reshape(u.shape)


def _truncated(dist: Univariate, u: FloatArray, low: float, high: float) -> FloatArray:
    def at(end: float, upper: bool) -> float:
        if math.isinf(end):
            return float((end > 0) != upper)
        return float(np.clip((dist.sf if upper else dist.cdf)(np.array([end]))[0], 0, 1))

    upper = dist.has_sf and at(low, False) > 0.5
    first, last = at(low, upper), at(high, upper)
    mass = first - last if upper else last - first
    if max(first, last) < _TINY and (x := _by_logs(dist, u, low, high, upper)) is not None:
        return x
    if not mass > 0:
        hint = "" if dist.has_sf or first < 1 else ", as far as a cdf without an sf can tell"
        raise ValueError(f"the range ({low:g}, {high:g}] is empty: it has no probability{hint}")
    if mass < 1e-9 * max(first, last):
        warn(f"the cdf barely resolves the range ({low:g}, {high:g}]: the draws are coarse")
    least, most = sorted([math.nextafter(first, last), last])
    p = np.clip(first + u * (last - first), least, most)
    return dist.isf(np.maximum(p, 5e-324)) if upper else dist.ppf(np.minimum(p, 1 - 2**-53))


def _uniforms(size: object, uniforms: ArrayLike | None, rng: Any) -> FloatArray:
    if uniforms is None:
        if size is None:
            raise TypeError("give size, the number of draws, or uniforms to transform")
        return np.asarray(checks.generator(rng).random(limits.shape(size)))
    u = checks.probabilities(uniforms, "uniforms")
    if rng is not None:
        raise ValueError("give uniforms or rng, not both: with uniforms nothing is drawn")
    if size is not None and limits.shape(size) != u.shape:
        raise ValueError(f"size is {size}, but uniforms has shape {u.shape}; leave size out")
    return u


def inverse_transform(
    distribution: Any,
    size: int | tuple[int, ...] | None = None,
    *,
    uniforms: ArrayLike | None = None,
    low: float | None = None,
    high: float | None = None,
    rng: Any = None,
) -> Values:
    """Draw the least x with F(x) >= U, for uniform U: whether or not F has jumps.

    Parameters
    ----------
    distribution : distribution or callable
        Anything with a `ppf` or a `cdf`, such as a SciPy distribution or an agent; or a cdf itself.
        A cdf alone is inverted by bisection, in about 64 calls on arrays. A quantile function f is
        passed as ``types.SimpleNamespace(ppf=f)``.
    size : int or tuple of int, optional
    uniforms : array_like, optional
        Values of U from 0 to 1, such as an `LCG`'s, in place of `size` and `rng`. 0 and 1 never
        give an infinite draw: on an unbounded side they count as 2**-54 and 1 - 2**-53.
    low, high : float, optional
        Truncate to low < x <= high. In the upper tail this goes through the survival
        function, and in logarithms where that underflows.
    rng : None, int or numpy.random.Generator

    Returns
    -------
    ndarray
        Of float64, or of the labels of a `Discrete`.

    Examples
    --------
    >>> from scipy import stats
    >>> og.random.inverse_transform(stats.norm(), 3, low=10, rng=0).round(2)
    array([10.1 , 10.03, 10.  ])
    >>> og.random.inverse_transform(lambda x: x**2, 2, low=0, high=1, rng=0).round(2)
    array([0.8 , 0.52])
    >>> og.random.inverse_transform(stats.expon(), uniforms=[0, 0.5]).round(2)
    array([0.  , 0.69])
    """
    a = -math.inf if low is None else checks.number(low, "low")
    b = math.inf if high is None else checks.number(high, "high")
    if not a < b:
        raise ValueError(f"the range is empty: low must be less than high, got {a} and {b}")
    dist = Univariate(distribution, "distribution", a, b)
    given, whole = _uniforms(size, uniforms, rng), low is None and high is None
    if isinstance(distribution, Discrete) and distribution._labels is not None:
        if not whole:
            raise ValueError("low and high apply to numbers, but the distribution has labels")
        return distribution.ppf(given)
    u = np.atleast_1d(np.where(given == 0, 2.0**-54, np.minimum(given, 1 - 2**-53)))
    if not whole:
        x = np.clip(_truncated(dist, u, a, b), np.nextafter(a, b), b)  # against rounding
        return unwrap(x.reshape(given.shape))
    x = dist.ppf(u)
    if dist.reading.support and ((given == 0) | (given == 1)).any():
        for at, end in enumerate(dist.reading.support()):
            x = np.where((given == at) & np.isfinite(end), end, x)
    return unwrap(x.reshape(given.shape))
