"""The keys of an `AgentGroup`: numbering a column of them, and storing them."""

from __future__ import annotations

import datetime
import decimal
import re
import reprlib
import sys
from collections.abc import Callable, Hashable, Iterable
from typing import Any

import numpy as np

from ogive import _core
from ogive._arguments.arrays import RealArray, is_collection, is_null, refuse_set
from ogive._arguments.foreign import adopted, arrow_column, library_of, to_numpy

# For each type that JSON lacks: its name in a record, and how it is written and read.
_CODECS: dict[type, tuple[str, Callable[[Any], Any], Callable[[Any], Any]]] = {
    str: (  # only where JSON would join two surrogates into one character
        "text",
        lambda text: text.encode(errors="surrogatepass").hex(),
        lambda digits: bytes.fromhex(digits).decode(errors="surrogatepass"),
    ),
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
_SURROGATE_PAIR = re.compile(r"[\ud800-\udbff][\udc00-\udfff]")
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
    if is_null(label) or (isinstance(label, (np.generic, *_CODECS)) and label != label):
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
    if type(label) not in _CODECS:
        raise _refuse(label)
    if type(label) is datetime.datetime and _is_ambiguous(label):
        offset = label.utcoffset() or datetime.timedelta()
        label = label.replace(tzinfo=datetime.timezone(offset), fold=0)
    key: Hashable = label
    return key


def encoded(key: Hashable) -> Any:
    """Give a plain key as JSON's types."""
    if isinstance(key, tuple):
        return [encoded(part) for part in key]
    if isinstance(key, int) or (isinstance(key, str) and not _SURROGATE_PAIR.search(key)):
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


def may_repeat(key: Hashable) -> bool:
    """Whether earlier releases could write this key twice in one record."""
    if isinstance(key, tuple):
        return any(map(may_repeat, key))
    if isinstance(key, str):
        return max(key, default="") > "\uffff"
    return isinstance(key, datetime.datetime) and key.tzinfo is not None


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
        if {*map(type, labels)} <= {str, int} or not any(map(_is_ambiguous, labels)):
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
    ids = (keys.cast(polars.Categorical) if keys.dtype == polars.String else keys).to_physical()
    nanoseconds = keys.dtype == polars.Time or getattr(keys.dtype, "time_unit", None) == "ns"
    if nanoseconds and len(finer := keys.filter(ids % 1000 != 0)):
        raise _refuse(finer.dt.to_string()[0] if keys.dtype == polars.Time else to_numpy(finer)[0])
    if not ids.dtype.is_numeric() or ids.null_count() or str(ids.dtype).endswith("128"):
        return _of_objects(keys.to_list())
    codes, firsts = _core.number_array(np.ascontiguousarray(ids.to_numpy()))
    return codes, keys.gather(firsts).to_list()


def numbered(keys: Any) -> tuple[RealArray, list[Hashable | None]]:
    """Give each label's number, and for each number its key or None. No key comes twice."""
    refuse_set(keys, "keys")
    keys = readable(keys)
    try:
        if (library := library_of(keys)) and len(getattr(keys, "shape", ())) == 2:
            raise TypeError("a data frame: pass one column, or list(zip(first, second))")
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
    numbers: dict[Hashable | None, int] = {}
    renumbered = [numbers.setdefault(plain_key(label), len(numbers)) for label in labels]
    if len(numbers) < len(labels):
        codes = np.array(renumbered)[codes]
    return codes.astype(np.uint32, copy=False), list(numbers)
