"""Turning what users pass into arrays of real numbers, with NaN for masked and null entries."""

from __future__ import annotations

import numbers
import reprlib
import sys
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, TypeAlias

import numpy as np

from ogive._arguments.foreign import adopted, to_numpy, unit_of
from ogive._arguments.foreign import library_of as library_of

FloatArray: TypeAlias = np.ndarray[Any, np.dtype[np.float64]]
RealArray: TypeAlias = np.ndarray[Any, np.dtype[Any]]

_TEXT = "text; convert it first, for example with float() or .astype(float)"
_COMPLEX = "complex numbers; take .real, .imag or abs() first"
_DATES = (
    "dates or times; convert them to numbers first, for example with "
    "(t - start) / numpy.timedelta64(1, 's')"
)
_ADVICE = {"S": _TEXT, "U": _TEXT, "T": _TEXT, "c": _COMPLEX, "M": _DATES, "m": _DATES}
_FLOAT64 = np.dtype(np.float64)
_PLAIN_NUMBERS = frozenset({float, int, bool, np.float64, np.float32, np.int64})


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


def refuse_unit(item: object, name: str) -> None:
    """Refuse a quantity that is one of several, since the next may have another unit."""
    if (unit := unit_of(item)) is not None:
        raise _refuse(
            name, f"a quantity in {unit}; convert all to one unit, and pass their magnitudes"
        )


def refuse_set(values: object, name: str) -> None:
    """Refuse a set where the order matters."""
    if isinstance(values, set | frozenset) and len(values) > 1:
        raise TypeError(f"{name} must have an order, got a set; pass a list or an array")


def held(item: Any, name: str) -> Any:
    """Give an iterator's item in a form that lasts: the iterator may reuse a list or an array."""
    if isinstance(item, np.generic) or not (isinstance(item, list) or is_array(item)):
        return item
    refuse_unit(item, name)
    return item if hasattr(item, "as_py") else as_real_array(item, name).copy()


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
    refuse_unit(item, name)
    if getattr(item, "ndim", None) == 0 and hasattr(item, "__array__"):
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
    for item in items:
        refuse_unit(item, name)
    rows = [as_real_array(item, name) for item in items]
    if any(row.shape != rows[0].shape for row in rows):
        raise ValueError(f"{name} must form a regular array, but its rows differ in length")
    return np.array(rows)


def _from_frame(frame: Any, name: str) -> RealArray:
    """Read a table column by column: a cast to one type would lose nulls and units of time."""
    if hasattr(frame, "iloc") and all(
        isinstance(dtype, np.dtype) and dtype.kind in "fiu" for dtype in frame.dtypes
    ):
        return np.asarray(frame)
    columns = [as_real_array(column, name) for _, column in columns_of(frame)]
    if any(column.ndim != 1 for column in columns):
        raise ValueError(f"{name} must have one number in each cell, but a column is nested")
    return np.array(columns).T if columns else np.empty(frame.shape)


def _to_numpy(values: Any, name: str) -> RealArray:
    if isinstance(values, np.generic | float | int):
        return np.asarray(values)
    if isinstance(values, list | tuple):
        return _from_sequence(values, name)
    values = adopted(values)
    if (library := library_of(values)) and is_frame(values):
        return _from_frame(values, name)
    if library == "polars" and hasattr(getattr(values, "dtype", None), "fields"):
        return _from_frame(values.struct.unnest(), name)
    if is_array(values) and not hasattr(values, "as_py"):
        if getattr(values, "ndim", None) == 0:
            refuse_unit(values, name)
        return to_numpy(values)
    if isinstance(values, Iterator):
        items = [item if type(item) in _PLAIN_NUMBERS else held(item, name) for item in values]
        return _from_sequence(items, name)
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
    try:
        array = _to_numpy(values, name)
    except RecursionError:
        raise ValueError(f"{name} is nested too deeply, or contains itself") from None
    check_dtype(array.dtype, name)
    if type(array) is not np.ndarray:
        if isinstance(array, np.ma.MaskedArray) and np.ma.is_masked(array):
            array = np.where(array.mask, np.nan, np.asarray(array))
        array = np.asarray(array)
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


def _shortest_decimals(narrow: RealArray) -> FloatArray:
    """Widen each float to the shortest decimal that rounds to it."""
    info = np.finfo(narrow.dtype)
    with np.errstate(all="ignore"):
        wide = narrow.astype(np.float64, order="C")
        exponent = np.floor(np.log10(abs(wide)))
        # A short binary fraction, such as 1023/1024, stands for itself.
        scaled = wide * 2.0 ** ((info.nmant + 1) // 2)
        left = scaled != np.rint(scaled)
        scale = 10.0 ** (info.precision - 1 - exponent)
        for _ in range(4):
            decimal = np.rint(wide * scale) / scale
            found = left & (decimal.astype(narrow.dtype) == narrow)
            np.copyto(wide, decimal, where=found)
            left, scale = left & ~found, scale * 10
    return wide


def as_decimal_array(values: object, name: str) -> FloatArray:
    """As `as_float_array`, but a float32 or float16 is the decimal that it stands for."""
    if type(values) is float:
        return np.array(values)
    if type(values) is np.ndarray and values.dtype is _FLOAT64:
        return as_float_array(values, name)
    if isinstance(values, Iterator):
        values = [held(item, name) for item in values]
    elif hasattr(values, "as_py"):  # an Arrow scalar, which as Python's float would be widened
        values = to_numpy(sys.modules["pyarrow"].repeat(values, 1)).reshape(())
    array = as_real_array(values, name)
    if array.dtype.kind == "f" and array.itemsize < 8:
        return _shortest_decimals(array)
    if isinstance(values, list | tuple) and not {*map(type, values)} <= {float, int, np.float64}:
        return np.array([as_decimal_array(item, name) for item in values])
    return as_float_array(array, name)
