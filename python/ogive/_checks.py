"""Argument checks. Each error gives the argument's name, its value and what is allowed."""

from __future__ import annotations

import numbers
import operator
import reprlib
from collections.abc import Sequence
from typing import Any

import numpy as np

from ogive import _core
from ogive._input import FloatArray, as_float_array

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


def _is_integer(value: object) -> bool:
    return isinstance(value, numbers.Integral) and not isinstance(value, bool)


def integer(value: Any, name: str, least: int, most: int | None = None) -> int:
    """Check a whole number in a range."""
    if _is_integer(value) and least <= value and (most is None or value <= most):
        return operator.index(value)
    allowed = f"of at least {least}" if most is None else f"from {least} to {most}"
    error = ValueError if _is_integer(value) else TypeError
    raise error(f"{name} must be an integer {allowed}, got {reprlib.repr(value)}")


def flag(value: object, name: str) -> bool:
    """Check a truth value."""
    if not isinstance(value, bool | np.bool_):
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


def probabilities(values: object, name: str = "p", *, strict: bool = False) -> FloatArray:
    """Check a probability or an array of them. With `strict`, 0 and 1 are refused."""
    p = as_float_array(values, name)
    least, most = (5e-324, 1 - 2**-53) if strict else (0.0, 1.0)
    if _core.all_within(p, least, most):
        return p
    bad = float(p[~((p >= least) & (p <= most))][0])
    hint = f"; for {bad:g}%, pass {bad / 100:g}" if 1 < bad <= 100 else ""
    allowed = "strictly between 0 and 1" if strict else "between 0 and 1"
    raise ValueError(f"{name} must be {allowed}, got {bad!r}{hint}")


def confidence_level(value: object) -> float:
    """Check a confidence level."""
    level = probabilities(value, "confidence_level", strict=True)
    if level.ndim != 0:
        raise TypeError(f"confidence_level must be one number, got {reprlib.repr(value)}")
    return float(level)


def alternative(value: object) -> str:
    """Check which ends of an interval are wanted."""
    return choice(value, "alternative", ("two-sided", "less", "greater"))


def quantile_method(method: object, *, weighted: bool) -> int:
    """Give the core's number for one of NumPy's names or R's types."""
    if method is None:
        return INVERTED_CDF if weighted else LINEAR
    if _is_integer(method):
        number = integer(method, "method", 1, 9)
    else:
        number = QUANTILE_METHODS.index(choice(method, "method", QUANTILE_METHODS)) + 1
    if weighted and number != INVERTED_CDF:
        raise ValueError(f"with weights, method must be 'inverted_cdf' or None, got {method!r}")
    return number


def shape(size: object) -> tuple[int, ...]:
    """Check the size of a sample: a length or a shape."""
    lengths = size if isinstance(size, tuple | list) else (size,)
    return tuple(integer(length, "size", 0) for length in lengths)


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
