"""Turning the times of a `WindowAgent` into the numbers of their panes."""

from __future__ import annotations

import datetime
import reprlib
from typing import Any

import numpy as np

from ogive._input import FloatArray, RealArray, as_real_array, is_array, is_collection

_MISSING = "times holds a missing entry (NaN, NaT or null); each value needs a time"


def span_in_nanoseconds(length: Any) -> int | None:
    """Give a timedelta of any library as an integer, and None for anything else."""
    length = length.to_numpy() if hasattr(length, "to_timedelta64") else length
    if isinstance(length, datetime.timedelta):
        length = np.timedelta64(length)
    if not isinstance(length, np.timedelta64):
        return None
    if np.datetime_data(length.dtype)[0] in ("Y", "M", "generic") or not (
        np.timedelta64(0, "D") < length and length / np.timedelta64(1, "s") < 4e9
    ):
        raise ValueError(f"length must be a fixed span from 1 ns to 100 years, got {length!r}")
    return int(length.astype("m8[ns]").astype(np.int64))


def _instant(time: Any) -> Any:
    """Give one time as NumPy's type, in UTC if it has a zone."""
    time = time.as_py() if hasattr(time, "as_py") else time
    if hasattr(time, "to_numpy"):
        return time.to_numpy()
    if isinstance(time, datetime.timedelta):
        return np.timedelta64(time)
    if isinstance(time, datetime.datetime) and time.tzinfo is not None:
        time = time.astimezone(datetime.timezone.utc).replace(tzinfo=None)
    return np.datetime64(time) if time is None or isinstance(time, datetime.date) else time


def _nanoseconds(times: Any) -> RealArray:
    if getattr(getattr(times, "dtype", None), "tz", None) and hasattr(times, "to_numpy"):
        times = times.to_numpy("M8[ns]")  # pandas would give objects
    if not is_array(times):
        times = [*map(_instant, times)] if is_collection(times) else _instant(times)
    array = np.asarray(times)
    if array.dtype.kind == "O":
        array = np.array([*map(_instant, array.flat)]).reshape(array.shape)
    if array.size == 0:
        return np.zeros(array.shape, np.int64)
    if array.dtype.kind not in "Mm":
        raise TypeError(
            f"length is a timedelta, so times must be datetimes; got {reprlib.repr(times)}"
        )
    if np.isnat(array).any() or np.ma.is_masked(times):
        raise ValueError(_MISSING)
    if abs(array.astype(f"{array.dtype.kind}8[s]").astype(np.int64)).max() > 9.2e9:
        raise ValueError("times must lie between the years 1679 and 2261")
    return array.astype(f"{array.dtype.kind}8[ns]").astype(np.int64)


def pane_numbers(times: Any, length: float, panes: int, dated: bool) -> FloatArray:
    """Give floor(times * panes / length), which is exact for whole numbers and datetimes."""
    try:
        t = _nanoseconds(times) if dated else as_real_array(times, "times")
    except TypeError as error:
        hint = "" if dated or "dates" not in str(error) else "; or give length as a timedelta"
        raise TypeError(f"{error}{hint}") from None
    if t.dtype.kind != "i" or not length.is_integer() or length >= 2**62:
        if np.isnan(t).any():
            raise ValueError(_MISSING)
        with np.errstate(over="ignore"):
            return np.asarray(np.floor(t.astype(np.float64) * panes / length))
    t, (width, rest) = t.astype(np.int64, copy=False), divmod(int(length), panes)
    if rest == 0:
        return np.asarray(t // width, np.float64)
    turns, part = np.divmod(t, int(length))
    part = part if length * panes < 2**63 else np.asarray(part).astype(object)
    return np.asarray(turns * float(panes) + np.asarray(part * panes // int(length), np.float64))
