"""One face on whatever describes a distribution of one variable, with what it lacks worked out."""

from __future__ import annotations

import contextlib
import math
import reprlib
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from ogive._arguments.arrays import FloatArray, RealArray, as_float_array
from ogive._distributions.reading import method_of, read
from ogive._runtime.warning import warn

Test: TypeAlias = Callable[[FloatArray, Any], RealArray]

_MAGNITUDE = np.int64(2**63 - 1)
_OUTWARD = [*(2.0**2**k for k in range(10)), np.finfo(float).max]


def _ordered(bits: RealArray) -> RealArray:
    """Turn floats' bits into integers that sort as the floats do, and back."""
    return np.asarray(bits ^ (bits >> 63 & _MAGNITUDE))


def least_where(holds: Test, low: FloatArray, high: FloatArray) -> FloatArray:
    """For each i find the least float in (low[i], high[i]] at which ``holds(x, i)``.

    That must fail at `low`, and hold from some point on. Bisecting the bits takes at most 64 rounds
    at any scale, and ends exactly on a jump.
    """
    below, above = _ordered(low.view(np.int64)), _ordered(high.view(np.int64))
    while len(open_ := np.flatnonzero(below + 1 < above)):
        some = open_ if len(open_) < len(below) else slice(None)
        a, b = below[some], above[some]
        middle = (a >> 1) + (b >> 1) + (a & b & 1)
        found = holds(_ordered(middle).view(np.float64), some)
        below[some], above[some] = np.where(found, a, middle), np.where(found, middle, b)
    return _ordered(above).view(np.float64) + 0.0


def least_anywhere(holds: Test, n: int, origin: float = 0.0) -> FloatArray:
    """Do the same with no bracket. Going outward tries a formula no further than need be."""
    near = np.full(n, origin)
    sign = np.where(holds(near, slice(None)), -1.0, 1.0)
    far, open_ = near.copy(), np.arange(n)
    for distance in 1.0, *_OUTWARD:
        near[open_] = far[open_]
        with np.errstate(over="ignore"):
            far[open_] = origin + sign[open_] * distance
        if not len(open_ := open_[holds(far[open_], open_) == (sign[open_] < 0)]):
            return least_where(holds, np.minimum(near, far), np.maximum(near, far))
    raise ValueError("the cdf must rise from 0 to 1, but it stops short of one of them")


def slack(p: FloatArray) -> FloatArray:
    """Give how far short of p a cdf may fall and still reach it, as 0.1 + 0.7 reaches 0.8."""
    return np.asarray(np.minimum(2.0**-50 * p, 1e-9 * (1 - p)))


def _apply(function: Callable[..., Any], name: str, x: FloatArray) -> FloatArray:
    with np.errstate(all="ignore"):
        try:
            result = function(x)
        except (TypeError, ValueError):  # written for one number at a time
            result = np.reshape([function(one) for one in x.ravel().tolist()], x.shape)
    values = as_float_array(result, f"the {name}'s result")
    if values.shape != x.shape:
        raise ValueError(f"the {name} must give shape {x.shape}, got {values.shape}")
    if (undefined := np.isnan(values) & ~np.isnan(x)).any():
        raise ValueError(f"the {name} is NaN at {float(x[undefined][0])!r}: check its parameters")
    return values


def _bare_cdf(function: Any, name: str, low: float, high: float) -> Callable[..., Any]:
    """Take a function for a cdf, unless it is plainly something else.

    A formula such as x / 3 may leave [0, 1] beyond its support. But one that rises past 1 while x
    is still a probability may be a quantile function, and surely is if it is undefined beyond 1.
    """
    advice = (
        "to pass a quantile function f, wrap it as types.SimpleNamespace(ppf=f), or pass the "
        "distribution itself"
    )
    if known := method_of(function, name):
        called, owner = known
        if called != "cdf" or owner.cdf is None:
            raise ValueError(
                f"{name} is taken for a cdf, which stays in [0, 1] and rises, but it is the "
                f"method {called}; {advice}"
            )
        return owner.cdf
    x = np.array([0.25, 0.5, 0.75, 1 - 2**-53])
    x, values = x[(low < x) & (x <= high)], np.zeros(1)
    if len(x):
        with contextlib.suppress(ArithmeticError, ValueError):  # it need not be defined there
            values = _apply(function, "cdf", x)
    if values[-1] > 1 + 1e-6 and (values[:-1] <= values[1:]).all():
        message = (
            f"{name} is taken for a cdf, which stays in [0, 1], but it is {values[-1]:.6g} at "
            f"{x[-1]:.6g}; {advice}; if it is a cdf, clip it to [0, 1]"
        )
        try:
            _apply(function, "cdf", np.array([1.5]))
        except (ArithmeticError, ValueError):
            raise ValueError(message) from None
        warn(message)
    cdf: Callable[..., Any] = function
    return cdf


class Univariate:
    """Wraps a distribution, an agent, anything with a ppf or a cdf, or a bare cdf.

    Only the range from `low` to `high` will be asked about.
    """

    def __init__(
        self, source: Any, name: str, low: float = -math.inf, high: float = math.inf
    ) -> None:
        self.source, self.reading = source, (reading := read(source, name))
        self._origin = low if math.isfinite(low) else min(high, 0.0)  # of a search for a quantile
        self._cdf, self._sf, self._ppf, self._isf = (
            reading.cdf,
            reading.sf,
            reading.ppf,
            reading.isf,
        )
        if reading.is_multivariate:
            raise TypeError(
                f"{name} must be a distribution of one variable with a ppf or a cdf, "
                f"got a {type(source).__name__}"
            )
        if self._cdf is None and callable(source):
            self._cdf = _bare_cdf(source, name, low, high)
        if self._cdf is None and not hasattr(source, "ppf"):
            raise TypeError(
                f"{name} must have a method ppf or cdf, or be a cdf; got {reprlib.repr(source)}"
            )

    @property
    def has_sf(self) -> bool:
        return self._sf is not None

    def cdf(self, x: FloatArray) -> FloatArray:
        if self._cdf is not None:
            return np.asarray(np.clip(_apply(self._cdf, "cdf", x), 0, 1))
        flat = x.ravel()
        beyond = least_where(
            lambda p, i: self.ppf(p) > flat[i], np.zeros(x.size), np.full(x.size, 1 + 2.0**-52)
        )
        return np.nextafter(beyond, 0).reshape(x.shape)

    def sf(self, x: FloatArray) -> FloatArray:
        return 1 - self.cdf(x) if self._sf is None else _apply(self._sf, "sf", x)

    def _search(self, holds: Test, shape: tuple[int, ...]) -> FloatArray:
        return least_anywhere(holds, int(np.prod(shape)), self._origin).reshape(shape)

    def ppf(self, p: FloatArray) -> FloatArray:
        """Give the least x with cdf(x) >= p."""
        if self._ppf is not None:
            return _apply(self._ppf, "ppf", p)
        target = np.maximum(p - slack(p), 5e-324).ravel()
        return self._search(lambda x, i: self.cdf(x) >= target[i], p.shape)

    def isf(self, q: FloatArray) -> FloatArray:
        """Give the least x with sf(x) <= q."""
        if self._sf is None:
            return self.ppf(1 - q)
        if self._isf is not None:  # SciPy's default goes through 1 - q, which fails far out
            with np.errstate(all="ignore"):
                x = as_float_array(self._isf(q), "the isf's result")
            far = q < 1e-6
            if not np.isnan(x).any() and np.allclose(self.sf(x[far]), q[far], rtol=1e-9, atol=0):
                return x
        target = q.ravel()
        return self._search(lambda x, i: self.sf(x) <= target[i], q.shape)
