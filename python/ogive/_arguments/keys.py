"""Keys and other labels: numbering a column of them, or a frame."""

from __future__ import annotations

import contextlib
import datetime
import decimal
import reprlib
import sys
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from ogive import _core
from ogive._arguments.arrays import (
    RealArray,
    columns_of,
    is_collection,
    is_frame,
    is_null,
    refuse_set,
)
from ogive._arguments.foreign import adopted, arrow_column, library_of, to_numpy

_PLAIN_TYPES = (
    str,
    float,
    decimal.Decimal,
    bytes,
    datetime.datetime,
    datetime.date,
    datetime.time,
    datetime.timedelta,
)
_OWN_KEYS = {str, bytes, int, type(None)}  # labels that `plain_key` leaves as they are
_SHORT_INTEGERS = {"int8", "int16", "int32", "int64", "uint8", "uint16", "uint32"}
_ARROW_OFFSETS = {"string": "i4", "binary": "i4", "large_string": "i8", "large_binary": "i8"}


def _refuse(label: object) -> TypeError:
    return TypeError(
        "keys must be text, bytes, numbers, dates or times to the microsecond, or tuples of those; "
        f"got {reprlib.repr(label)} of type {type(label).__name__}: convert it, with str() perhaps"
    )


def _is_ambiguous(label: object) -> bool:
    """Whether this is or holds a time that its zone's clocks show twice, or skip.

    Python takes both readings as equal within the zone, and as unequal to any time outside it.
    """
    if isinstance(label, tuple):
        return any(map(_is_ambiguous, label))
    if not isinstance(label, datetime.datetime) or (zone := label.tzinfo) is None:
        return False
    clock = datetime.datetime.combine(label.date(), label.time(), zone)
    return clock.replace(fold=0).utcoffset() != clock.replace(fold=1).utcoffset()


def plain_key(label: Any) -> Hashable | None:
    """Give the built-in object that a label stands for, or None for a missing one."""
    if type(label) is str or type(label) is int or type(label) is bool:
        return label
    if isinstance(label, tuple):
        parts = tuple(map(plain_key, label))
        return None if None in parts else parts
    if hasattr(label, "as_py"):
        if str(label.type) == "time64[ns]" and (label.value or 0) % 1000:
            raise _refuse(label)
        return plain_key(label.as_py())
    if is_null(label) or (isinstance(label, (np.generic, *_PLAIN_TYPES)) and label != label):
        return None
    if library_of(label) == "pandas" and hasattr(label, "to_numpy"):  # a Timestamp or a Timedelta
        if getattr(label, "tzinfo", None) and not label.nanosecond:
            return plain_key(label.to_pydatetime())
        label = label.to_numpy()
    if isinstance(label, np.datetime64 | np.timedelta64) and isinstance(label.item(), int):
        if np.datetime_data(label.dtype)[0] in ("Y", "M"):  # of no fixed length, or out of range
            raise _refuse(label)
        coarse = label.astype(f"{label.dtype.kind}8[us]")
        if coarse != label or isinstance(coarse.item(), int):
            raise _refuse(label)
        label = coarse
    if isinstance(label, np.generic) and not isinstance(item := label.item(), np.generic):
        return plain_key(item)
    if isinstance(label, str):
        return "".join(label)
    if isinstance(label, int):
        return int(label)
    if type(label) not in _PLAIN_TYPES:
        raise _refuse(label)
    if type(label) is datetime.datetime and _is_ambiguous(label):
        offset = label.utcoffset() or datetime.timedelta()
        label = label.replace(tzinfo=datetime.timezone(offset), fold=0)
    key: Hashable = label
    return key


def readable(keys: Any) -> Any:
    """Give any other library's array of labels as NumPy's or Arrow's, and the rest as it is."""
    if isinstance(keys, (str, np.ndarray, int, list, tuple, np.generic)):
        return keys
    keys = adopted(keys)
    return to_numpy(keys) if hasattr(keys, "__array__") and not library_of(keys) else keys


def _of_objects(keys: Iterable[Any]) -> tuple[RealArray, list[Any]]:
    items = tuple(keys)
    try:
        codes, labels = _core.number_objects(items)
    except TypeError:
        if not any(item is np.ma.masked for item in items):  # which has no hash
            raise
    else:
        if {*map(type, labels)} <= _OWN_KEYS or not any(map(_is_ambiguous, labels)):
            return codes, labels
    return _core.number_objects(tuple(map(plain_key, items)))


def _of_array(keys: RealArray) -> tuple[RealArray, list[Any]]:
    if isinstance(keys, np.ma.MaskedArray):
        mask = np.ma.getmaskarray(keys)
        fields = keys.dtype.names  # a tuple with a missing part is missing
        present = ~(np.any([mask[name] for name in fields], axis=0) if fields else mask)
        found, labels = _of_array(np.asarray(keys)[present])
        codes = np.full(keys.size, len(labels), np.uint32)
        codes[present.ravel()] = found
        return codes, [*labels, None]
    keys = np.ascontiguousarray(keys).reshape(-1)
    if keys.dtype.hasobject or keys.dtype.kind in "TV":
        if keys.dtype.names:  # field by field, as tolist() would give nanoseconds as integers
            return _of_objects(zip(*(keys[name] for name in keys.dtype.names), strict=True))
        return _of_objects(keys.tolist())
    codes, firsts = _core.number_array(keys)
    return codes, list(keys[firsts]) if keys.dtype.kind in "mM" else keys[firsts].tolist()


def _of_arrow(keys: Any) -> tuple[RealArray, list[Any]]:
    offset_type = _ARROW_OFFSETS.get(str(keys.type))
    if offset_type is None or keys.null_count or len(keys) == 0:
        if str(keys.type) == "halffloat":
            return _of_array(to_numpy(keys))
        try:
            numbered = keys.dictionary_encode(null_encoding="encode")
        except NotImplementedError:
            return _of_objects(keys.to_pylist())
        labels = numbered.dictionary
        lossy = str(keys.type) == "time64[ns]"  # as Python's objects
        return numbered.indices.to_numpy(), list(labels) if lossy else labels.to_pylist()
    _, offsets, text = keys.buffers()
    offsets = np.frombuffer(offsets, offset_type, keys.offset + len(keys) + 1)[keys.offset :]
    text = np.frombuffer(text or b"", np.uint8)
    codes, firsts = _core.number_texts(text, np.require(offsets, requirements="A"))
    return codes, keys.take(firsts).to_pylist()


def _of_pandas(keys: Any) -> tuple[RealArray, list[Any]]:
    # pandas' own numbering of Python's strings stops at a null character.
    if isinstance(keys.dtype, np.dtype) or keys.dtype.type in (str, np.object_):
        return _of_array(np.asarray(keys))
    codes, labels = keys.factorize()
    codes = np.minimum(codes.astype(np.uint32), len(labels))  # a null was -1
    return codes, [*labels, None]


def _of_polars(keys: Any) -> tuple[RealArray, list[Any]]:
    polars = sys.modules["polars"]
    if keys.dtype == polars.String and hasattr(keys, "__arrow_c_stream__"):
        whole = keys.rechunk()
        if found := _core.number_views(whole.__arrow_c_stream__()):
            return found[0], whole.gather(found[1]).to_list()
    ids = (keys.cast(polars.Categorical) if keys.dtype == polars.String else keys).to_physical()
    nanoseconds = keys.dtype == polars.Time or getattr(keys.dtype, "time_unit", None) == "ns"
    if nanoseconds and len(finer := keys.filter(ids % 1000 != 0)):
        raise _refuse(finer.dt.to_string()[0] if keys.dtype == polars.Time else to_numpy(finer)[0])
    if not ids.dtype.is_numeric() or ids.null_count() or str(ids.dtype).endswith("128"):
        return _of_objects(keys.to_list())
    codes, firsts = _core.number_array(np.ascontiguousarray(ids.to_numpy()))
    return codes, keys.gather(firsts).to_list()


def _of_frame(frame: Any) -> tuple[RealArray, list[Any]]:
    """Each row is a tuple of plain keys, or None if any of its parts is missing."""
    columns = [numbered(column) for _, column in columns_of(frame)]
    if not columns:
        raise TypeError("a data frame without columns")
    codes, firsts = _core.number_array(columns[0][0])
    for more, _ in columns[1:]:
        codes, firsts = _core.number_array(codes.astype(np.uint64) << np.uint64(32) | more)
    parts = [np.fromiter(labels, object, len(labels))[own[firsts]] for own, labels in columns]
    rows = list(zip(*parts, strict=True))
    if any(None in labels for _, labels in columns):
        return _merged(codes, (None if None in row else row for row in rows))
    return codes, rows


def _merged(codes: RealArray, keys: Iterable[Hashable | None]) -> tuple[RealArray, list[Any]]:
    """Give equal keys one number."""
    numbers, labels = _core.number_objects(tuple(keys))
    return numbers[codes] if len(labels) < len(numbers) else codes, labels


def missing_label() -> ValueError:
    return ValueError(
        'keys holds a missing label (None, NaN or null); pass nan_policy="omit" to leave its '
        "values out"
    )


def named_keys(first: object, count: int) -> str:
    """Name the first of so many keys, for a message."""
    return f"key {reprlib.repr(first)}" + f" and {count - 1:,} more" * (count > 1)


def require_shape(keys: Any, shape: tuple[int, ...] | None) -> None:
    """Check `readable` keys against the shape of their values, where both have one."""
    own = (len(keys),) if is_frame(keys) else getattr(keys, "shape", None)
    if own is not None and shape is not None and own != shape:
        raise ValueError(f"keys must have the shape of values, {shape}, got {own}")


def distinct(keys: Any) -> tuple[RealArray, RealArray | list[Hashable | None]]:
    """As `numbered`, but plain integers stay in an int64 array."""
    keys = readable(keys)
    if library_of(keys) in ("pandas", "polars", "pyarrow") and not is_frame(keys):
        kind = str(getattr(keys, "dtype", None) or getattr(keys, "type", "")).lower()
        if kind in _SHORT_INTEGERS and (array := to_numpy(keys)).dtype.kind in "iu":
            keys = array
    if type(keys) is np.ndarray and keys.dtype.name in _SHORT_INTEGERS:
        keys = np.ascontiguousarray(keys).reshape(-1)
        codes, firsts = _core.number_array(keys)
        return codes, keys[firsts].astype(np.int64, copy=False)
    return numbered(keys)


def key_column(keys: RealArray | list[Any]) -> RealArray:
    """Give keys as one array: of numbers if all are of one such type, and otherwise of objects."""
    if isinstance(keys, np.ndarray):
        return keys
    if (kinds := set(map(type, keys))) in ({int}, {float}, {bool}):
        with contextlib.suppress(OverflowError):
            return np.array(keys, np.int64 if kinds == {int} else kinds.pop())
    return np.fromiter(keys, object, len(keys))


def numbered(keys: Any) -> tuple[RealArray, list[Hashable | None]]:
    """Give each label's number, and for each number its key or None. No key comes twice."""
    refuse_set(keys, "keys")
    keys = readable(keys)
    try:
        if (library := library_of(keys)) and is_frame(keys):
            return _of_frame(keys)
        if library and (column := arrow_column(keys)) is not None:
            codes, labels = _of_arrow(column)
        elif library in ("pandas", "polars") and hasattr(keys, "dtype"):
            codes, labels = _of_pandas(keys) if library == "pandas" else _of_polars(keys)
        elif isinstance(keys, np.ndarray):
            codes, labels = _of_array(keys)
        elif is_collection(keys):
            codes, labels = _of_objects(keys)
        else:
            raise TypeError(reprlib.repr(keys))
    except TypeError as cause:
        if str(cause).startswith("keys must"):
            raise
        raise TypeError(f"keys must be one label for each value, got {cause}") from None
    kinds = set(map(type, labels))
    if not kinds <= _OWN_KEYS or (type(None) in kinds and labels.count(None) > 1):
        codes, labels = _merged(codes, map(plain_key, labels))
    return codes.astype(np.uint32, copy=False), labels
