"""Fitting SciPy's families by maximum likelihood, to many samples at once."""

from __future__ import annotations

import reprlib
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import numpy as np

from ogive._arguments import checks
from ogive._arguments.arrays import FloatArray

Parameters: TypeAlias = dict[str, Any]  # a number, or a column with an entry for each sample


def _mean(x: FloatArray) -> FloatArray:
    return np.asarray(x.mean(axis=1, keepdims=True))


def _normal(x: FloatArray, known: Parameters) -> Parameters:
    loc = known["loc"] if "loc" in known else _mean(x)
    return {"loc": loc, "scale": np.sqrt(_mean((x - loc) ** 2))}


def _exponential(x: FloatArray, known: Parameters) -> Parameters:
    loc = known["loc"] if "loc" in known else x.min(axis=1, keepdims=True)
    return {"loc": loc, "scale": _mean(x) - loc}


def _lognormal(x: FloatArray) -> Parameters:
    logs = _normal(np.log(x), {})
    return {"s": logs["scale"], "scale": np.exp(logs["loc"])}


def _gamma(x: FloatArray) -> Parameters:
    """Solve log(a) - digamma(a) = gap by Newton's method in 1 / a, in which it is near linear."""
    from scipy.special import digamma, polygamma

    gap = -_mean(np.log(x / _mean(x)))
    a = 0.5 / gap
    for _ in range(8):
        a = 1 / (1 / a + (np.log(a) - digamma(a) - gap) / (a - a * a * polygamma(1, a)))
    return {"a": a, "scale": _mean(x) / a}


def _lomax(x: FloatArray) -> Parameters:
    """Given the scale the shape is explicit, which leaves one equation to bisect."""
    low, high = np.log(x.min(axis=1, keepdims=True)) - 7, np.log(x.max(axis=1, keepdims=True)) + 12
    for _ in range(32):
        ratio = x * np.exp(-(middle := (low + high) / 2))
        inverse_shape = _mean(np.log1p(ratio))
        too_small = _mean(ratio / (1 + ratio)) * (1 + inverse_shape) > inverse_shape
        low, high = np.where(too_small, middle, low), np.where(too_small, high, middle)
    return {"c": 1 / inverse_shape, "scale": np.exp(middle)}


_WITH_ANY_KNOWN = {"norm": _normal, "expon": _exponential}
_WITH_LOC_KNOWN: dict[str, Callable[[FloatArray], Parameters]] = {
    "lognorm": _lognormal,
    "gamma": _gamma,
    "lomax": _lomax,
}


class Family:
    """One of SciPy's continuous families, with some of its parameters known."""

    def __init__(self, family: Any, known_params: Mapping[str, float] | None) -> None:
        self.scipy = family
        self.names = [*(family.shapes or "").replace(",", " ").split(), "loc", "scale"]
        known = {} if known_params is None else known_params
        if not isinstance(known, Mapping) or not set(known) <= set(self.names):
            raise ValueError(
                f"known_params must map some of {self.names} to values, got {reprlib.repr(known)}"
            )
        self.known = {k: checks.finite(value, f"known_params[{k!r}]") for k, value in known.items()}

    @property
    def is_known(self) -> bool:
        return len(self.known) == len(self.names)

    def fit_rows(self, x: FloatArray, start: Parameters | None = None) -> Parameters:
        """Fit each row of a matrix. `start` is a guess, for a family that needs a search."""
        from scipy import stats

        name, known = self.scipy.name, self.known
        if self.is_known:
            return dict(known)
        with np.errstate(all="ignore"):
            if type(self.scipy) is type(getattr(stats, name, None)):
                if name in _WITH_ANY_KNOWN:
                    return _WITH_ANY_KNOWN[name](x, known) | known
                if name in _WITH_LOC_KNOWN and set(known) == {"loc"} and x.min() > known["loc"]:
                    return _WITH_LOC_KNOWN[name](x - known["loc"]) | known
            options = {f"f{k}": value for k, value in known.items()}
            shapes = [start[k] for k in self.names[:-2]] if start else []
            options |= {k: start[k] for k in self.names[-2:] if k not in known} if start else {}
            fits = np.array([self.scipy.fit(row, *shapes, **options) for row in x])
        return dict(zip(self.names, fits.T[..., None], strict=True))

    def fit(self, x: FloatArray) -> dict[str, float]:
        """Fit one sample."""
        if x.ndim != 1:
            raise ValueError(f"data must have one dimension to fit a family, got shape {x.shape}")
        if not np.isfinite(x).all():
            raise ValueError("data must be finite to fit a family, got an infinite value")
        rows = self.fit_rows(x[None])
        fit = {name: float(np.ravel(rows[name])[0]) for name in self.names}
        if not np.isfinite(list(fit.values())).all() or np.isnan(self.scipy.support(**fit)).any():
            raise ValueError(f"{self.scipy.name} cannot be fitted to the data: that gives {fit}")
        return fit
