"""Turning what users pass into arrays of real numbers, with NaN for masked and null entries."""

from __future__ import annotations

import numbers
import reprlib
import sys
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np

FloatArray: TypeAlias = "np.ndarray[Any, np.dtype[np.float64]]"
RealArray: TypeAlias = "np.ndarray[Any, np.dtype[Any]]"

_TEXT = "text; convert it first, for example with float() or .astype(float)"
_COMPLEX = "complex numbers; take .real, .imag or abs() first"
_DATES = (
    "dates or times; convert them to numbers first, for example with "
    "(t - start) / numpy.timedelta64(1, 's')"
)
_ADVICE = {"S": _TEXT, "U": _TEXT, "T": _TEXT, "c": _COMPLEX, "M": _DATES, "m": _DATES}
_FLOAT64 = np.dtype(np.float64)
_PLAIN_NUMBERS = frozenset({float, int, bool, np.float64, np.float32, np.int64})


def library_of(values: object) -> str | None:
    """Say whether pandas, Polars or Arrow made this, without importing any of them."""
    packages = (base.__module__.partition(".")[0] for base in type(values).__mro__)
    return next((name for name in packages if name in ("pandas", "polars", "pyarrow")), None)


def is_column(values: object) -> bool:
    """Whether this is a column or a table of one of those."""
    return hasattr(values, "__len__") and library_of(values) is not None


def is_frame(values: object) -> bool:
    """Whether this is a table of one of those."""
    return is_column(values) and len(getattr(values, "shape", ())) == 2


def columns_of(frame: Any) -> list[tuple[Any, Any]]:
    """Give each column of a table with its name."""
    if hasattr(frame, "iloc"):
        return list(frame.items())
    if hasattr(frame, "column_names"):
        return list(zip(frame.column_names, frame.columns, strict=True))
    return [(column.name, column) for column in frame.get_columns()]


def is_array(values: object) -> bool:
    """Whether NumPy reads this as a whole."""
    if isinstance(values, str | bytes | bytearray):
        return False
    if hasattr(values, "__array__") or hasattr(values, "__array_interface__"):
        return True
    try:
        memoryview(values).release()  # type: ignore[arg-type]
    except TypeError:
        return False
    return True


def is_collection(values: object) -> bool:
    """Whether this holds values to be read one by one."""
    return isinstance(values, Iterable) and not isinstance(
        values, str | bytes | bytearray | Mapping
    )


def _refuse(name: str, what: str) -> TypeError:
    return TypeError(f"{name} must be real numbers, got {what}")


def is_null(item: object) -> bool:
    """Whether this marks a missing entry."""
    return (
        item is None
        or item is np.ma.masked
        or item is getattr(sys.modules.get("pandas"), "NA", None)
    )


def _object_to_float(item: Any, name: str) -> float:
    if hasattr(item, "as_py"):  # an Arrow scalar
        item = item.as_py()
    if is_null(item):
        return np.nan
    if isinstance(item, np.ndarray | np.generic) and item.ndim == 0:
        return float(as_float_array(item, name))
    shown = reprlib.repr(item)
    if isinstance(item, str | bytes | bytearray):
        raise _refuse(name, f"{shown}, which is {_TEXT}")
    if isinstance(item, complex):
        raise _refuse(name, _COMPLEX)
    if type(item).__module__ == "datetime" or (hasattr(item, "to_numpy") and not is_column(item)):
        raise _refuse(name, _DATES)
    if is_collection(item):
        raise ValueError(f"{name} must form a regular array, but its rows differ in length")
    if not isinstance(item, numbers.Number) and not hasattr(item, "__float__"):
        raise _refuse(name, f"{shown} of type {type(item).__name__}")
    try:
        return float(item)
    except OverflowError:
        raise ValueError(f"{name} holds {shown}, which is too large for float64") from None


def _from_objects(array: RealArray, name: str) -> RealArray:
    items = [_object_to_float(item, name) for item in array.flat]
    return np.array(items, dtype=np.float64).reshape(array.shape)


def _from_sequence(items: list[Any] | tuple[Any, ...], name: str) -> RealArray:
    types = set(map(type, items))
    if types <= _PLAIN_NUMBERS or all(issubclass(t, np.number | int | float) for t in types):
        return np.asarray(items)
    if not any(issubclass(t, Iterable) and not issubclass(t, str | bytes) for t in types):
        return np.array([_object_to_float(item, name) for item in items])
    # Row by row, since NumPy would drop the rows' masks.
    rows = [as_real_array(item, name) for item in items]
    if any(row.shape != rows[0].shape for row in rows):
        raise ValueError(f"{name} must form a regular array, but its rows differ in length")
    return np.array(rows)


def _to_numpy(values: Any, name: str) -> RealArray:
    if isinstance(values, np.ndarray | np.generic | float | int) or is_array(values):
        return np.asarray(values)
    if isinstance(values, list | tuple):
        return _from_sequence(values, name)
    if is_collection(values):
        return _from_sequence(list(values), name)
    if values is None or isinstance(values, Mapping):
        hint = "" if values is None else "; pass its .values() or .keys()"
        raise _refuse(name, f"{reprlib.repr(values)}{hint}")
    return np.asarray(_object_to_float(values, name))


def check_dtype(dtype: np.dtype[Any], name: str) -> None:
    """Refuse a dtype that holds neither real numbers nor objects."""
    if dtype.kind not in "fiubO":
        raise _refuse(name, _ADVICE.get(dtype.kind, f"dtype {dtype}; pick one numeric field"))


def as_real_array(values: object, name: str) -> RealArray:
    """Give an array of a real dtype, without a copy where NumPy needs none."""
    if type(values) is np.ndarray and values.dtype.kind in "fiub":
        return values
    if isinstance(values, np.ndarray) and isinstance(values, np.ma.MaskedArray):
        check_dtype(values.dtype, name)
        if np.ma.is_masked(values):
            return as_real_array(np.where(values.mask, np.nan, values.data), name)
    try:
        array = _to_numpy(values, name)
    except RecursionError:
        raise ValueError(f"{name} is nested too deeply, or contains itself") from None
    check_dtype(array.dtype, name)
    return _from_objects(array, name) if array.dtype.kind == "O" else array


def is_native(array: RealArray, *dtypes: type) -> bool:
    """Whether the core can read this array in place as one of the given types."""
    flags = array.flags
    return flags.c_contiguous and flags.aligned and array.dtype in dtypes


def as_float_array(values: object, name: str) -> FloatArray:
    """Give a float64 array that the core can read."""
    if type(values) is float:
        return np.array(values)
    array = as_real_array(values, name)
    if array.dtype is _FLOAT64 and (flags := array.flags).c_contiguous and flags.aligned:
        return array
    try:
        with np.errstate(over="raise", under="ignore", invalid="ignore"):
            return array.astype(np.float64, order="C", copy=not array.flags.aligned)
    except FloatingPointError:
        raise ValueError(f"{name} holds a value that is too large for float64") from None
