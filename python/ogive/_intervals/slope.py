"""Numerical derivatives, with steps that suit any scale."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ogive._arguments.arrays import FloatArray

_EPSILON = 2.0**-52
_GOOD = 1e-9  # a relative error at which the search ends
_ROUGH = 1e-3  # and one that shows steps or kinks


def secant(f: Callable[[float], FloatArray], x: float, h: float) -> tuple[FloatArray, FloatArray]:
    """Give the central difference and its rounding error: NaN where `f` is undefined."""
    low, high = np.float64(x - h), np.float64(x + h)
    with np.errstate(all="ignore"):
        try:
            below, above = f(low), f(high)
        except (ArithmeticError, ValueError):  # as math.log raises outside its domain
            below = above = f(x) * np.nan
        value = (above - below) / (high - low)
        noise = _EPSILON * (abs(above) + abs(below)) / (high - low)
    return np.where(np.isfinite(value), value, np.nan), noise


def slope(f: Callable[[float], FloatArray], x: float, reach: float) -> FloatArray:
    """Differentiate `f`, which should be about linear within `reach` of x. NaN if it cannot be.

    Central differences at steps h and h/2 are extrapolated to 0, after Richardson. The step halves
    while that helps, or grows where rounding hides the change in `f`.
    """
    h = max(reach, 1024 * _EPSILON * abs(x))
    first, noise = secant(f, x, h)
    for _ in range(60):
        if not np.isnan(first).any():
            break
        first, noise = secant(f, x, h := h / 4)

    plain, wide = first, h
    for _ in range(6):
        if not (hidden := noise > _GOOD * abs(plain)).any():
            break
        wider, less = secant(f, x, wide := wide * 16)
        agrees = hidden & (abs(wider - plain) <= noise)
        plain, noise = np.where(agrees, wider, plain), np.where(agrees, less, noise)
        if not agrees.any():
            break

    best, error = plain, np.where(plain == first, np.inf, noise)
    coarse, previous = first, first
    for _ in range(12):
        fine, noise = secant(f, x, h := h / 2)
        value = fine + (fine - coarse) / 3
        change = abs(value - previous) + noise
        # Between two steps of a staircase the slope is 0, however well it seems to converge.
        better = (change < error) & ((fine != 0) | (first == 0))
        best, error = np.where(better, value, best), np.where(better, change, error)
        if (np.minimum(error - _GOOD * abs(best), error - noise) <= 0).all():
            break
        coarse, previous = fine, value
    return np.where(error <= _ROUGH * abs(best), best, plain)
