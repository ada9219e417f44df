"""The result types."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ogive._arguments.arrays import FloatArray

# A float for a scalar argument, and an array of its shape otherwise. `Any` spares callers a cast.
Values: TypeAlias = Any


def unwrap(array: Any) -> Values:
    """Give a Python number for an array without dimensions, and any other array as it is."""
    return array.item() if array.ndim == 0 else array


class Interval(NamedTuple):
    """The two ends of an interval: numbers, or arrays of one shape.

    Examples
    --------
    >>> low, high = og.Interval(low=1.0, high=2.0)
    """

    low: Values
    high: Values


def _brief(value: object) -> str:
    if isinstance(value, Interval):
        return f"({_brief(value.low)}, {_brief(value.high)})"
    if isinstance(value, np.ndarray):
        return np.array2string(value, precision=6, threshold=8, separator=", ").replace("\n", "")
    return f"{value:.6g}" if isinstance(value, float) else repr(value)


def _same(a: Any, b: Any) -> bool:
    if a is None or b is None or isinstance(a, str | Result):
        return type(a) is type(b) and a == b
    if hasattr(a, "to_bytes") and not isinstance(a, int):
        return type(a) is type(b) and a.to_bytes() == b.to_bytes()
    if isinstance(a, Mapping):
        return a.keys() == b.keys() and all(_same(a[key], b[key]) for key in a)
    return np.array_equal(a, b, equal_nan=True)


@dataclass(frozen=True, repr=False, eq=False)
class Result:
    """Gives a frozen dataclass a short repr, and an equality that compares arrays."""

    def __repr__(self) -> str:
        shown = ((f.name, getattr(self, f.name)) for f in fields(self) if f.repr)
        body = ", ".join(f"{name}={_brief(value)}" for name, value in shown if value is not None)
        return f"{type(self).__name__}({body})"

    def __eq__(self, other: object) -> bool:
        if type(other) is not type(self):
            return NotImplemented
        pairs = ((getattr(self, f.name), getattr(other, f.name)) for f in fields(self) if f.compare)
        return all(_same(a, b) for a, b in pairs)


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Estimate(Result):
    """An estimate with its error bars. What a method does not give is None.

    For a vector statistic the numeric fields are arrays of its shape.

    Attributes
    ----------
    estimate : float or ndarray
        The statistic on all the data.
    standard_error, bias, bias_corrected : float, ndarray or None
        The estimate's standard error and bias, and the estimate less that bias.
    confidence_interval : named tuple (low, high) or None
        One end is infinite for a one-sided interval.
    confidence_level : float or None
    method : str
    n : int
        The number of observations.
    effective_sample_size : float, ndarray or None
        The number of i.i.d. values that would be as precise, where the interval allows for
        dependence.

    Examples
    --------
    >>> agent = og.IQAgent()
    >>> agent.add(range(1, 101))
    >>> agent.interval(0.5).confidence_interval
    Interval(low=40.0, high=61.0)
    """

    estimate: Values
    standard_error: Values | None = None
    bias: Values | None = None
    bias_corrected: Values | None = None
    confidence_interval: Interval | None = None
    confidence_level: float | None = None
    method: str
    n: int
    effective_sample_size: Values | None = None


def as_table(result: Estimate) -> FloatArray:
    """Stack an estimate on its two ends."""
    assert result.confidence_interval is not None
    return np.array([result.estimate, *result.confidence_interval])
