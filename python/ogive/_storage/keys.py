"""A group's keys as JSON's types. docs/format.md lists them."""

from __future__ import annotations

import datetime
import decimal
import re
from collections.abc import Callable, Hashable
from typing import Any

from ogive._arguments.keys import plain_key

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
