"""The keys of an `AgentGroup`: numbering a column of them, and storing them."""

from __future__ import annotations

import datetime
import decimal
import reprlib
import sys
from collections.abc import Callable, Hashable
from typing import Any

import numpy as np

from ogive import _core
from ogive._input import RealArray, is_collection, is_null, library_of

# For each type that JSON lacks: its name in a record, and how it is written and read.
_CODECS: dict[type, tuple[str, Callable[[Any], Any], Callable[[Any], Any]]] = {
    float: ("float", repr, float),
    decimal.Decimal: ("decimal", str, decimal.Decimal),
    bytes: ("bytes", bytes.hex, bytes.fromhex),
    datetime.datetime: ("datetime", datetime.datetime.isoformat, datetime.datetime.fromisoformat),
    datetime.date: ("date", datetime.date.isoformat, datetime.date.fromisoformat),
    datetime.time: ("time", datetime.time.isoformat, datetime.time.fromisoformat),
    datetime.timedelta: (
        "timedelta",
        lambda span: span // datetime.timedelta.resolution,
        lambda microseconds: microseconds * datetime.timedelta.resolution,
    ),
}
_READERS = {name: read for name, _, read in _CODECS.values()}
_ARROW_OFFSETS = {"string": "i4", "binary": "i4", "large_string": "i8", "large_binary": "i8"}


def _refuse(label: object) -> TypeError:
    return TypeError(
        "keys must be text, bytes, numbers, dates or times to the microsecond, or tuples of those; "
        f"got {reprlib.repr(label)} of type {type(label).__name__}: convert it, with str() perhaps"
    )


def plain_key(label: Any) -> Hashable | None:
    """Give the built-in object that a label stands for, or None for a missing one."""
    if type(label) is str or type(label) is int or type(label) is bool:
        return label
    if isinstance(label, tuple):
        parts = tuple(map(plain_key, label))
        return None if None in parts else parts
    if hasattr(label, "as_py"):
        return plain_key(label.as_py())
    if is_null(label) or (isinstance(label, (np.generic, *_CODECS)) and label != label):
        return None
    if library_of(label) == "pandas" and hasattr(label, "to_numpy"):  # a Timestamp or a Timedelta
        if getattr(label, "tzinfo", None) and not label.nanosecond:
            return plain_key(label.to_pydatetime())
        label = label.to_numpy()
    if isinstance(label, np.datetime64 | np.timedelta64) and isinstance(label.item(), int):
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
    if type(label) not in _CODECS:
        raise _refuse(label)
    key: Hashable = label
    return key


def encoded(key: Hashable) -> Any:
    """Give a plain key as JSON's types."""
    if isinstance(key, tuple):
        return [encoded(part) for part in key]
    if isinstance(key, str | int):
        return key
    name, write, _ = _CODECS[type(key)]
    return {name: write(key)}


def decoded(item: Any) -> Hashable:
    """Undo `encoded`."""
    if isinstance(item, list):
        item = tuple(map(decoded, item))
    elif isinstance(item, dict):
        ((name, value),) = item.items()
        item = _READERS[name](value)
    if (key := plain_key(item)) is None:
        raise ValueError("a key is missing")
    return key


def _of_array(keys: RealArray) -> tuple[RealArray, list[Any]]:
    if isinstance(keys, np.ma.MaskedArray):
        codes, labels = _of_array(keys.data)
        return np.where(np.ma.getmaskarray(keys).ravel(), len(labels), codes), [*labels, None]
    keys = np.ascontiguousarray(keys).reshape(-1)
    if keys.dtype.hasobject or keys.dtype.kind in "TV":
        return _core.number_objects(tuple(keys.tolist()))
    codes, firsts = _core.number_array(keys)
    return codes, list(keys[firsts]) if keys.dtype.kind in "mM" else keys[firsts].tolist()


def _of_arrow(keys: Any) -> tuple[RealArray, list[Any]]:
    if hasattr(keys.type, "index_type"):  # its dictionary may differ by chunk, or hold unused keys
        keys = keys.cast(keys.type.value_type)
    if hasattr(keys, "chunks"):
        keys = keys.chunk(0) if keys.num_chunks == 1 else keys.combine_chunks()
    offset_type = _ARROW_OFFSETS.get(str(keys.type))
    if offset_type is None or keys.null_count or len(keys) == 0:
        numbered = keys.dictionary_encode(null_encoding="encode")
        return numbered.indices.to_numpy(), numbered.dictionary.to_pylist()
    _, offsets, text = keys.buffers()
    offsets = np.frombuffer(offsets, offset_type, keys.offset + len(keys) + 1)[keys.offset :]
    text = np.frombuffer(text or b"", np.uint8)
    codes, firsts = _core.number_texts(text, np.require(offsets, requirements="A"))
    return codes, keys.take(firsts).to_pylist()


def _of_column(keys: Any, library: str) -> tuple[RealArray, list[Any]]:
    """Number a column's labels, or let its library do so where it holds them in its own way."""
    if library == "pandas":
        if isinstance(keys.dtype, np.dtype) and keys.dtype.kind != "O":
            return _of_array(keys.to_numpy())
        if getattr(keys.dtype, "storage", None) == "pyarrow" and keys.dtype.type is str:
            return _of_arrow(keys.array.__arrow_array__())
        codes, labels = keys.factorize()
        codes = np.minimum(codes.astype(np.uint32), len(labels))  # a null was -1
        return codes, [*labels, None]
    if library == "polars":
        polars = sys.modules["polars"]
        ids = (keys.cast(polars.Categorical) if keys.dtype == polars.String else keys).to_physical()
        if not ids.dtype.is_numeric() or ids.null_count() or ids.to_numpy().dtype.hasobject:
            return _core.number_objects(tuple(keys.to_list()))
        codes, firsts = _core.number_array(np.ascontiguousarray(ids.to_numpy()))
        return codes, keys.gather(firsts).to_list()
    return _of_arrow(keys)


def numbered(keys: Any) -> tuple[RealArray, list[Hashable | None]]:
    """Give each label's number, and for each number its key or None. No key comes twice."""
    try:
        if (library := library_of(keys)) and len(getattr(keys, "shape", ())) == 2:
            raise TypeError("a data frame: pass one column, or list(zip(first, second))")
        if library:
            codes, labels = _of_column(keys, library)
        elif isinstance(keys, np.ndarray):
            codes, labels = _of_array(keys)
        elif is_collection(keys):
            codes, labels = _core.number_objects(tuple(keys))
        else:
            raise TypeError(reprlib.repr(keys))
    except TypeError as cause:
        raise TypeError(f"keys must be one label for each value, got {cause}") from None
    numbers: dict[Hashable | None, int] = {}
    renumbered = [numbers.setdefault(plain_key(label), len(numbers)) for label in labels]
    if len(numbers) < len(labels):
        codes = np.array(renumbered)[codes]
    return codes.astype(np.uint32, copy=False), list(numbers)
