"""Argument checks. Each error gives the argument's name, its value and what is allowed."""

from __future__ import annotations

import math
import numbers
import operator
import os
import reprlib
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ogive import _core
from ogive._arguments.arrays import (
    FloatArray,
    RealArray,
    as_decimal_array,
    as_float_array,
    as_real_array,
)

# In the order of the core's QuantileMethod. The first nine are R's types.
QUANTILE_METHODS = (
    "inverted_cdf",
    "averaged_inverted_cdf",
    "closest_observation",
    "interpolated_inverted_cdf",
    "hazen",
    "weibull",
    "linear",
    "median_unbiased",
    "normal_unbiased",
    "lower",
    "higher",
    "midpoint",
    "nearest",
)
INVERTED_CDF = 1
LINEAR = 7
PICKING_METHODS = frozenset({1, 3, 10, 11, 13})  # whose result is one of the values
_NAN_POLICIES = ("raise", "omit", "propagate")  # in the order of the core's NanPolicy


def _is_integer(value: object) -> bool:
    return type(value) is not bool and isinstance(value, (int, numbers.Integral))


def integer(value: Any, name: str, least: int, most: int | None = None) -> int:
    """Check a whole number in a range."""
    if _is_integer(value) and least <= value and (most is None or value <= most):
        return operator.index(value)
    allowed = f"of at least {least}" if most is None else f"from {least} to {most}"
    error = ValueError if _is_integer(value) else TypeError
    raise error(f"{name} must be an integer {allowed}, got {reprlib.repr(value)}")


def agent_size(value: object) -> int:
    """Check the most knots that an agent may keep."""
    return integer(value, "size", _core.IQAgent.MIN_SIZE, _core.IQAgent.MAX_SIZE)


def flag(value: object, name: str) -> bool:
    """Check a truth value."""
    if not isinstance(value, (bool, np.bool_)):
        raise TypeError(f"{name} must be True or False, got {reprlib.repr(value)}")
    return bool(value)


def choice(value: object, name: str, options: Sequence[str]) -> str:
    """Check one of several words, in any letter case, and give it in lower case."""
    if isinstance(value, str) and value.lower() in options:
        return value.lower()
    error = ValueError if isinstance(value, str) else TypeError
    raise error(f"{name} must be one of {', '.join(map(repr, options))}; got {reprlib.repr(value)}")


def omits_nan(nan_policy: object) -> bool:
    """Check a stream's NaN policy."""
    return choice(nan_policy, "nan_policy", ("raise", "omit")) == "omit"


def nan_policy(value: object) -> int:
    """Check a reduction's NaN policy, and give the core's number for it."""
    return _NAN_POLICIES.index(choice(value, "nan_policy", _NAN_POLICIES))


def probabilities(values: object, name: str = "p", *, strict: bool = False) -> FloatArray:
    """Check a probability or an array of them. With `strict`, 0 and 1 are refused."""
    p = as_decimal_array(values, name)
    least, most = (5e-324, 1 - 2**-53) if strict else (0.0, 1.0)
    if _core.all_within(p, least, most):
        return p
    bad = float(p[~((p >= least) & (p <= most))][0])
    hint = f"; for {bad:g}%, pass {bad / 100:g}" if 1 < bad <= 100 else ""
    allowed = "strictly between 0 and 1" if strict else "between 0 and 1"
    raise ValueError(f"{name} must be {allowed}, got {bad!r}{hint}")


def number(value: object, name: str) -> float:
    """Check one real number."""
    array = as_float_array(value, name)
    if array.ndim != 0:
        raise TypeError(f"{name} must be one number, got {reprlib.repr(value)}")
    return float(array)


def finite(value: object, name: str) -> float:
    """Check one finite number."""
    if not math.isfinite(checked := number(value, name)):
        raise ValueError(f"{name} must be finite, got {checked!r}")
    return checked


def positive(value: object, name: str) -> float:
    """Check one finite number above 0."""
    if not 0 < (checked := number(value, name)) < math.inf:
        raise ValueError(f"{name} must be a finite number above 0, got {checked!r}")
    return checked


def precision(abs_error: object, rel_error: object) -> tuple[float, float]:
    """Check an absolute and a relative half-width. One that is not given is 0."""
    return (
        0.0 if abs_error is None else positive(abs_error, "abs_error"),
        0.0 if rel_error is None else positive(rel_error, "rel_error"),
    )


def function(value: object, name: str) -> Callable[..., Any]:
    """Check a callable."""
    if not callable(value):
        raise TypeError(f"{name} must be callable, got {reprlib.repr(value)}")
    return value


def confidence_level(value: object) -> float:
    """Check a confidence level."""
    return number(probabilities(value, "confidence_level", strict=True), "confidence_level")


def interpolation(value: object) -> str:
    """Check the scale on which a cdf is interpolated."""
    return choice(value, "interpolation", ("linear", "logit"))


def ranks(k: object) -> RealArray:
    """Check a rank or an array of them. Only the core knows how many values there are."""
    array = as_real_array(k, "k")
    if array.size and (
        array.dtype.kind not in "iu" or (array.dtype.kind == "u" and array.max() >= 2**63)
    ):
        if array.dtype.kind != "b" and abs(array).max() >= 2**63:
            raise ValueError(f"k must be less than the number of values, got {reprlib.repr(k)}")
        raise TypeError(f"k must be an integer or an array of integers, got {reprlib.repr(k)}")
    return array.astype(np.int64, order="C")


def axes(axis: object, ndim: int) -> tuple[int, ...]:
    """Check an axis or a tuple of them, and give them counted from 0. None is all of them."""
    if axis is None:
        return tuple(range(ndim))
    given = axis if isinstance(axis, tuple | list) else (axis,)
    if ndim == 0 and given:
        raise ValueError(f"axis must be None for a single number, got {reprlib.repr(axis)}")
    checked = tuple(integer(one, "axis", -ndim, ndim - 1) % ndim for one in given)
    if len(set(checked)) < len(checked):
        raise ValueError(f"axis must name each axis once, got {axis}")
    return checked


def workers(value: Any) -> int:
    """Check a number of threads, where -1 is all cores."""
    if _is_integer(value) and value == -1:
        affinity = getattr(os, "sched_getaffinity", None)
        return len(affinity(0)) if affinity else os.cpu_count() or 1
    if _is_integer(value) and value >= 1:
        return min(int(value), 1024)
    error = ValueError if _is_integer(value) else TypeError
    raise error(
        f"workers must be a positive integer, or -1 for all cores; got {reprlib.repr(value)}"
    )


def alternative(value: object) -> str:
    """Check which ends of an interval are wanted."""
    return choice(value, "alternative", ("two-sided", "less", "greater"))


def quantile_method(method: object, *, weighted: bool) -> int:
    """Give the core's number for one of NumPy's names or R's types."""
    if method is None:
        return INVERTED_CDF if weighted else LINEAR
    if _is_integer(method):
        code = integer(method, "method", 1, 9)
    else:
        code = QUANTILE_METHODS.index(choice(method, "method", QUANTILE_METHODS)) + 1
    if weighted and code != INVERTED_CDF:
        raise ValueError(f"with weights, method must be 'inverted_cdf' or None, got {method!r}")
    return code


def generator(rng: Any) -> np.random.Generator:
    """Make a generator as `numpy.random.default_rng` does."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError) as cause:
        error = TypeError if isinstance(cause, TypeError) else ValueError
        raise error(
            "rng must be None, a non-negative integer seed or a numpy.random.Generator, "
            f"got {reprlib.repr(rng)}"
        ) from cause
