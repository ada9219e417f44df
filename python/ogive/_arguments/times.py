"""Turning times and spans of time, of any library, into numbers."""

from __future__ import annotations

import datetime
import reprlib
from collections.abc import Iterable
from typing import Any

import numpy as np

from ogive._arguments.arrays import (
    RealArray,
    as_real_array,
    is_array,
    is_collection,
    is_null,
)
from ogive._arguments.foreign import adopted, to_numpy

_MISSING = "times holds a missing entry (NaN, NaT or null); each value needs a time"
_TOO_FAR = "times must lie between the years 1679 and 2261"
_MOST_SECONDS = 9.2e9  # whose nanoseconds fit in 64 bits


def span_in_nanoseconds(length: Any, name: str) -> int | None:
    """Give a timedelta of any library as an integer, and None for anything else."""
    length = length.to_numpy() if hasattr(length, "to_timedelta64") else length
    if isinstance(length, datetime.timedelta):
        huge = abs(length.days) > 10**6  # its microseconds could overflow
        length = np.timedelta64(length.days, "D") if huge else np.timedelta64(length)
    if not isinstance(length, np.timedelta64):
        return None
    if np.datetime_data(length.dtype)[0] in ("Y", "M", "generic") or not (
        np.timedelta64(0, "D") < length and length / np.timedelta64(1, "s") < 4e9
    ):
        raise ValueError(f"{name} must be a fixed span from 1 ns to 100 years, got {length!r}")
    return int(length.astype("m8[ns]").astype(np.int64))


def _in_nanoseconds(times: Any) -> Any:
    """Change the unit of NumPy's times, which NumPy would let overflow."""
    if np.isnat(times).any():
        raise ValueError(_MISSING)
    coarse = np.datetime_data(times.dtype)[0] in ("Y", "M", "W", "D", "h", "m")
    ticks = [times.astype(f"{times.dtype.kind}8[s]"), *[times] * coarse]  # seconds overflow too
    if any(abs(each.astype(np.int64)).max() > _MOST_SECONDS for each in ticks):
        raise ValueError(_TOO_FAR)
    return times.astype(f"{times.dtype.kind}8[ns]")


def _instant(time: Any) -> Any:
    """Give one time as NumPy's type, in UTC if it has a zone."""
    time = time.as_py() if hasattr(time, "as_py") else time
    if is_null(time):
        raise ValueError(_MISSING)
    if hasattr(time, "to_numpy"):
        return time.to_numpy()
    if isinstance(time, datetime.timedelta):
        if abs(time.total_seconds()) > _MOST_SECONDS:
            raise ValueError(_TOO_FAR)
        return np.timedelta64(time)
    if isinstance(time, datetime.datetime) and time.tzinfo is not None:
        offset = np.timedelta64(time.utcoffset() or datetime.timedelta())
        return np.datetime64(time.replace(tzinfo=None)) - offset
    if isinstance(time, np.ndarray):
        return _unmasked(time).copy()  # an iterator may reuse it
    return np.datetime64(time) if isinstance(time, datetime.date) else time


def _unmasked(times: RealArray) -> RealArray:
    if np.ma.is_masked(times):
        raise ValueError(_MISSING)
    return np.asarray(times)


def _joined(times: Iterable[Any]) -> RealArray:
    instants = [*map(_instant, times)]
    kinds = set(map(type, instants))
    if np.timedelta64 in kinds and len(kinds) > 1:  # NumPy would cast one to the other
        if any(isinstance(time, np.datetime64) and np.isnat(time) for time in instants):
            raise ValueError(_MISSING)
        raise TypeError("times must be all datetimes or all timedeltas, got a mixture")
    try:
        array = np.array(instants)
        if array.dtype.kind not in "Mm" or np.datetime_data(array.dtype)[0] != "ns":
            return array
    except OverflowError:
        raise ValueError(_TOO_FAR) from None
    _in_nanoseconds(np.array(instants, f"{array.dtype.kind}8[s]"))  # a coarser one may overflow
    return array


def _nanoseconds(times: Any, name: str) -> RealArray:
    if is_array(times := adopted(times)):
        array = _unmasked(to_numpy(times))
    else:
        array = _joined(times) if is_collection(times) else np.asarray(_instant(times))
    if array.dtype.kind == "O":
        array = _joined(array.flat).reshape(array.shape)
    if array.size == 0:
        return np.zeros(array.shape, np.int64)
    if array.dtype.kind not in "Mm":
        raise TypeError(
            f"{name} is a timedelta, so times must be datetimes; got {reprlib.repr(times)}"
        )
    return np.asarray(_in_nanoseconds(array).astype(np.int64))


def as_times(times: Any, dated: bool, name: str) -> RealArray:
    """Give times as numbers, or as nanoseconds if the span, called `name`, is a timedelta."""
    if dated:
        return _nanoseconds(times, name)
    try:
        array = as_real_array(times, "times")
    except TypeError as error:
        hint = f"; or give {name} as a timedelta" if "dates" in str(error) else ""
        raise TypeError(f"{error}{hint}") from None
    if array.dtype.kind == "f" and np.isnan(array).any():
        raise ValueError(_MISSING)
    return array
