"""Effective sample size and R-hat (Vehtari, Gelman, Simpson, Carpenter and Buerkner 2021).

Each function takes the draws of one quantity, shaped (chain, draw).
"""

from __future__ import annotations

import math

import numpy as np

from ogive._arguments.arrays import FloatArray
from ogive._estimates.results import Values
from ogive._runtime.warning import warn

_DISAGREE = 1.05  # the R-hat above which there is a warning
_ROUNDING = 8 * np.finfo(float).eps


def halves(x: FloatArray) -> FloatArray:
    """Split each chain, so that one that drifts disagrees with itself."""
    half = x.shape[1] // 2
    return np.concatenate([x[:, :half], x[:, -half:]])


def _normal_scores(x: FloatArray) -> FloatArray:
    from scipy.special import ndtri

    _, numbers, ties = np.unique(x.ravel(), return_inverse=True, return_counts=True)
    ranks = ties.cumsum() - (ties - 1) / 2
    return np.asarray(ndtri((ranks - 0.375) / (x.size + 0.25))[numbers].reshape(x.shape))


def _unit_sized(x: FloatArray) -> FloatArray:
    """Shift and scale, so that no square overflows and a constant becomes exactly 0."""
    shifted = x / 2 - x.flat[0] / 2
    return np.asarray(shifted / abs(shifted).max(initial=5e-324))


def autocovariance(x: FloatArray) -> FloatArray:
    """Give it at every lag, as the mean over chains, in arbitrary units."""
    from scipy import fft

    n, z = x.shape[1], _unit_sized(x)
    length = fft.next_fast_len(2 * n, real=True)
    spectrum = fft.rfft(z - z.mean(axis=1, keepdims=True), length)
    return np.asarray(fft.irfft((spectrum.real**2 + spectrum.imag**2).mean(axis=0), length)[:n] / n)


def effective_size(x: FloatArray) -> float:
    """Give the number of independent draws whose mean would be as precise. NaN for a constant.

    Autocorrelations are summed in pairs while those are positive, each pair held below the one
    before (Geyer 1992).
    """
    n, covariance = x.shape[1], autocovariance(x)
    variance = covariance[0] + _unit_sized(x).mean(axis=1).var(ddof=1)
    if variance == 0:
        return math.nan
    rho = 1 - (covariance[0] * n / (n - 1) - covariance) / variance
    rho[0] = 1
    pairs = rho[: max((n - 1) // 2, 1) * 2].reshape(-1, 2).sum(axis=1)
    last = int(np.argmax(np.r_[pairs[:-1] <= 0, True]))
    time = 2 * np.minimum.accumulate(pairs[:last]).sum() - 1 + max(rho[2 * last], 0)
    return float(x.size / max(time, 1 / math.log10(x.size)))


def freedom(size: Values) -> Values:
    """Give an effective size's degrees of freedom: it rests on a fifth as many stretches."""
    return np.maximum(size / 5, 1)


def _r_hat(x: FloatArray) -> float:
    n, z = x.shape[1], _unit_sized(x)
    with np.errstate(all="ignore"):
        return float(
            np.sqrt((n - 1) / n + z.mean(axis=1).var(ddof=1) / z.var(axis=1, ddof=1).mean())
        )


def _folded(x: FloatArray) -> FloatArray:
    """Give the distances from the median, tying those on its two sides that differ by rounding.

    The two middle values are always equally far, and so are mirrored values on a grid. Otherwise
    their ranks would depend on the units of the draws.
    """
    x = x / 2  # so that no difference overflows
    median = np.median(x)
    distance, below = abs(x - median), x < median
    mirrored = np.r_[np.sort(distance[x > median]), np.inf]
    slack = _ROUNDING * abs(median) + _ROUNDING * distance[below]
    twin = mirrored[np.searchsorted(mirrored, distance[below] - slack)]
    distance[below] = np.where(twin <= distance[below] + slack, twin, distance[below])
    return np.asarray(distance)


def diagnose(x: FloatArray) -> tuple[float, float]:
    """Give the bulk effective sample size, and the worse of the bulk's and the tails' R-hat."""
    split = halves(x)
    bulk, tails = _normal_scores(split), _normal_scores(_folded(split))
    return effective_size(bulk), float(np.fmax(_r_hat(bulk), _r_hat(tails)))


def check_agreement(r_hat: float) -> None:
    """Warn if R-hat is too high."""
    if r_hat > _DISAGREE:
        warn(
            f"the chains disagree: R-hat is {r_hat:.3g}, where it should be under 1.01; "
            "run them longer, or look for separate modes"
        )
