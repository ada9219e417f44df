"""`BootstrapResult`, and making one from replicates."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ogive._arguments import checks
from ogive._arguments.arrays import FloatArray, RealArray, as_float_array
from ogive._estimates.level import Level
from ogive._estimates.results import Estimate, Values, unwrap
from ogive._problems.problem import Tail
from ogive._resampling import doubts as signs
from ogive._resampling.ends import METHODS, Replicates
from ogive._runtime.warning import warn


@dataclasses.dataclass
class Ingredients:
    """All that any interval is made from."""

    estimate: FloatArray
    replicates: FloatArray
    n: int
    acceleration: FloatArray | Callable[[], FloatArray] | None  # a callable if it is costly
    standard_error: FloatArray | None = None
    replicate_errors: FloatArray | None = None
    block_size: int | tuple[int, ...] | None = None
    doubts: tuple[str, ...] = ()  # about the data, and so about every interval
    follow_up: float | None = None
    tails: list[Tail] = dataclasses.field(default_factory=list)
    # Each sample's sizes of strata, and its block size. Empty if `doubts` covers them, and None if
    # the replicates were not drawn from the data.
    strata: list[tuple[RealArray, int]] | None = None

    def known_acceleration(self) -> FloatArray | None:
        if callable(self.acceleration):
            self.acceleration = self.acceleration()
        return self.acceleration


@dataclasses.dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class BootstrapResult(Estimate):
    """An `Estimate` with its replicates, from which other intervals can be had at once.

    Attributes
    ----------
    mse : float or ndarray
        The mean squared difference of the replicates from the estimate.
    acceleration : float, ndarray or None
        BCa's constant. For another method it is None where it would be costly.
    n_undefined : int or ndarray
        The number of NaN replicates, which were left out.
    bootstrap_distribution : ndarray
        All the replicates, on the last axis. It is read-only.
    block_size : int, tuple of int or None
        The length that ``block_size="auto"`` chose, or one for each independent sample.

    Examples
    --------
    >>> result = og.bootstrap([2, 4, 4, 5, 9, 12, 3, 8, 6, 7], np.mean, rng=0)
    >>> result.estimate, result.bootstrap_distribution.shape
    (6.0, (9999,))
    """

    mse: Values = dataclasses.field(repr=False)
    acceleration: Values | None = dataclasses.field(repr=False)
    n_undefined: Values = dataclasses.field(repr=False)
    bootstrap_distribution: FloatArray = dataclasses.field(repr=False)
    block_size: int | tuple[int, ...] | None = None
    _ingredients: Ingredients = dataclasses.field(repr=False, compare=False)
    _level: Level = dataclasses.field(repr=False, compare=False)

    def interval(
        self,
        method: str | None = None,
        *,
        confidence_level: float | None = None,
        alternative: str | None = None,
        simultaneous: bool | None = None,
    ) -> BootstrapResult:
        """Give the result with another interval, without resampling.

        Parameters
        ----------
        method, confidence_level, alternative, simultaneous
            As for `bootstrap`. The defaults are this result's. "studentized" needs a result that
            was made with it.

        Examples
        --------
        >>> result = og.bootstrap([2, 4, 4, 5, 9, 12, 3, 8, 6, 7], np.mean, rng=0)
        >>> low, high = result.interval("percentile", confidence_level=0.9).confidence_interval
        """
        given = confidence_level, alternative, simultaneous
        options = zip(given, dataclasses.astuple(self._level), strict=True)
        level = Level.checked(*(own if new is None else new for new, own in options))
        method = self.method if method is None else checks.choice(method, "method", METHODS)
        return summarise(self._ingredients, method, level)

    # A pickle holds plain values only, so that it outlives the private classes.
    def __getstate__(self) -> dict[str, Any]:
        self._ingredients.known_acceleration()
        return vars(self) | {"_ingredients": vars(self._ingredients), "_level": vars(self._level)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(
            state,
            _ingredients=Ingredients(**state["_ingredients"]),
            _level=Level(**state["_level"]),
        )


def _end(
    parts: Ingredients, one: Replicates, at: tuple[int, ...], method: str, alpha: float
) -> float:
    if one.degenerate:
        return float(one.estimate)
    if method == "studentized":
        assert parts.standard_error is not None
        assert parts.replicate_errors is not None
        return one.studentized(alpha, parts.standard_error[at], parts.replicate_errors[at])
    if method != "bca":
        return float(getattr(one, method)(alpha))
    acceleration = np.asarray(parts.known_acceleration())[at]
    if np.isnan(acceleration):
        one.doubt(
            "the jackknife values are all equal or not finite, so BCa uses acceleration a = 0"
        )
    return one.bca(alpha, np.nan_to_num(acceleration))


def _doubts_of_size(parts: Ingredients, method: str) -> list[str]:
    """Give the first reason, if any, for which the sample is too small for this method."""
    if parts.doubts:
        return []
    found = [doubt for tail in parts.tails for doubt in signs.of_bootstrap_tail(tail, method)]
    for sizes, block_size in parts.strata or ():
        found += signs.of_few_rows(sizes, block_size, method)
    if parts.strata and not parts.tails and isinstance(parts.acceleration, np.ndarray):
        found += signs.of_influence(parts.acceleration, parts.n)
    return found[:1]


def _doubts_of_replicates(parts: Ingredients, one: Replicates, small: bool) -> list[str]:
    if parts.strata is None or one.degenerate:
        return []
    far = signs.of_bias(one.bias, one.standard_error, len(one.sorted))
    return far or ([] if small or parts.tails or parts.doubts else signs.of_edge(one.sorted))


def summarise(parts: Ingredients, method: str, level: Level) -> BootstrapResult:
    """Make the result, with one warning of each kind."""
    if method == "studentized" and (parts.standard_error is None or parts.replicate_errors is None):
        raise ValueError(
            "method 'studentized' needs standard_error and replicate_errors, which a result has "
            "only if it was made with that method"
        )
    if method == "bca" and parts.known_acceleration() is None:
        raise ValueError("method 'bca' needs the acceleration: pass it, or 0 for none")

    shape, tail = parts.estimate.shape, level.tail(parts.estimate.size)
    low, high, bias, standard_error, mse = (np.zeros(shape) for _ in range(5))
    doubts, small = dict.fromkeys(parts.doubts), _doubts_of_size(parts, method)
    with np.errstate(all="ignore"):
        for at in np.ndindex(shape):
            censored = parts.follow_up is not None and parts.estimate[at] == np.inf
            one = Replicates(
                float(parts.estimate[at]), parts.replicates[at], {} if censored else doubts
            )
            bias[at], standard_error[at], mse[at] = one.bias, one.standard_error, one.mse
            if censored:
                assert parts.follow_up is not None
                low[at], high[at] = min(one.percentile(tail), parts.follow_up), np.inf
                doubts[signs.BEYOND_FOLLOW_UP] = None
                continue
            found = _doubts_of_replicates(parts, one, bool(small))
            if not one.degenerate:
                doubts.update(dict.fromkeys(found + small))
            one.explained = bool(found or small)
            if level.alternative != "less":
                low[at] = _end(parts, one, at, method, tail)
            if level.alternative != "greater":
                high[at] = _end(parts, one, at, method, 1 - tail)
        corrected = parts.estimate - bias
    n_undefined = np.asarray(np.isnan(parts.replicates).sum(axis=-1))
    if n_undefined.any():
        warn(
            f"{n_undefined.max()} of {parts.replicates.shape[-1]} replicates are undefined (NaN) "
            "and were left out"
        )
    for doubt in doubts:
        warn(doubt)

    parts.replicates.flags.writeable = False
    acceleration = None if callable(parts.acceleration) else parts.acceleration
    return BootstrapResult(
        estimate=unwrap(parts.estimate.copy()),
        standard_error=unwrap(standard_error),
        bias=unwrap(bias),
        bias_corrected=unwrap(corrected),
        confidence_interval=level.interval(low, high),
        confidence_level=level.confidence,
        method=method,
        n=parts.n,
        mse=unwrap(mse),
        acceleration=None if acceleration is None else unwrap(np.nan_to_num(acceleration)),
        n_undefined=unwrap(n_undefined),
        bootstrap_distribution=parts.replicates,
        block_size=parts.block_size,
        _ingredients=parts,
        _level=level,
    )


def _shaped(value: object, name: str, shape: tuple[int, ...]) -> FloatArray | None:
    if value is None:
        return None
    array = as_float_array(value, name)
    if array.shape not in (shape, ()):
        raise ValueError(f"{name} must have shape {shape}, got {array.shape}")
    if name != "acceleration" and (array < 0).any():
        raise ValueError(f"{name} must not be negative, got {array[array < 0][0]}")
    if name != "replicate_errors" and not np.isfinite(array).all():
        raise ValueError(f"{name} must be finite, got {array}")
    return np.broadcast_to(array.copy(), shape)


def bootstrap_interval(
    estimate: ArrayLike,
    replicates: ArrayLike,
    *,
    method: str,
    acceleration: ArrayLike | None = None,
    standard_error: ArrayLike | None = None,
    replicate_errors: ArrayLike | None = None,
    confidence_level: float = 0.95,
    alternative: str = "two-sided",
    simultaneous: bool = False,
) -> BootstrapResult:
    """Make a bootstrap interval from replicates made elsewhere.

    Parameters
    ----------
    estimate : float or array_like
        The statistic on all the data.
    replicates : array_like
        Of the shape of `estimate`, and then an axis of replicates.
    method, confidence_level, alternative, simultaneous
        As for `bootstrap`.
    acceleration : float or array_like, optional
        Needed by "bca".
    standard_error, replicate_errors : array_like, optional
        Needed by "studentized": the standard error of the estimate, and of each replicate.

    Returns
    -------
    BootstrapResult
        Its `n` is the number of replicates, since the number of observations is not known.

    Examples
    --------
    >>> result = og.bootstrap_interval(50, range(1, 100), method="basic", confidence_level=0.9)
    >>> result.confidence_interval
    Interval(low=5.0, high=95.0)
    """
    method = checks.choice(method, "method", METHODS)
    level = Level.checked(confidence_level, alternative, simultaneous)
    center, values = as_float_array(estimate, "estimate"), as_float_array(replicates, "replicates")
    if np.isnan(center).any():
        raise ValueError(f"estimate must not be NaN, got {center}")
    if values.ndim == 0 or values.shape[:-1] != center.shape or values.shape[-1] < 2:
        raise ValueError(
            f"replicates must have the shape of estimate, {center.shape}, and then an axis of two "
            f"or more; got {values.shape}"
        )
    parts = Ingredients(
        center.copy(),
        values.copy(),
        values.shape[-1],
        _shaped(acceleration, "acceleration", center.shape),
        _shaped(standard_error, "standard_error", center.shape),
        _shaped(replicate_errors, "replicate_errors", values.shape),
    )
    return summarise(parts, method, level)
