"""Reading the arguments of `AgentGroup.add`."""

from __future__ import annotations

import reprlib
from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from ogive._arguments.arrays import (
    FloatArray,
    RealArray,
    as_real_array,
    columns_of,
    is_collection,
    is_column,
    is_frame,
)
from ogive._arguments.blocks import BLOCK, blocks, is_short, weighted_blocks
from ogive._arguments.foreign import adopted
from ogive._arguments.keys import distinct, missing_label, plain_key, readable, require_shape
from ogive._arguments.pairing import warn_of_indexes

Pairs = Iterator[tuple[RealArray, FloatArray | None]]  # blocks of values, with their weights


class Column(NamedTuple):
    """Values under one key. Their number is None if only reading them can tell."""

    key: Hashable | None
    pairs: Pairs
    length: int | None


class Routed(NamedTuple):
    """Blocks of values, each value with the code of its key, and the weights or None."""

    keys: RealArray | list[Hashable | None]
    codes_or_counts: RealArray  # every code to come, or as uint64 how often each does
    blocks: Iterable[tuple[RealArray, RealArray, FloatArray | None]]


def _length(values: Any) -> int | None:
    if isinstance(values, np.ndarray):
        return values.size
    if is_column(values):
        return len(values)
    return np.size(values) if is_short(values) else None


def _pairs(values: Any, weights: Any, name: str = "values") -> Pairs:
    if weights is None:
        return ((block, None) for block in blocks(values, name))
    return weighted_blocks(values, weights)


def _column(key: Hashable | None, values: Any, weights: Any, name: str = "values") -> Column:
    at_hand = weights is None or _length(weights) is not None
    return Column(key, _pairs(values, weights, name), _length(values) if at_hand else None)


def _named_columns(values: Any, weights: Any) -> Iterator[Column]:
    if isinstance(values, Mapping):
        named: Iterable[tuple[Any, Any]] = values.items()
    elif is_frame(values := adopted(values)):
        named = columns_of(values)
    elif (array := as_real_array(values, "values")).ndim == 2:
        named = enumerate(array.T)
    else:
        raise ValueError(
            "without keys, values must be a 2-D array, a data frame or a dict of columns; "
            f"got shape {array.shape}"
        )
    if isinstance(weights, Iterator):
        weights = list(weights)  # each column reads them
    for label, column in named:
        if (key := plain_key(label)) is None:
            raise ValueError(f"a column's name must not be missing, got {label!r}")
        warn_of_indexes(values=column, weights=weights)
        yield _column(key, column, weights, f"values for key {reprlib.repr(key)}")


def _of_columns(columns: list[Column]) -> Routed:
    keys = list(dict.fromkeys(column.key for column in columns))
    codes = {key: code for code, key in enumerate(keys)}
    counts = np.zeros(len(keys), np.uint64)
    for column in columns:
        counts[codes[column.key]] += np.uint64(column.length or 0)

    def parts() -> Iterator[tuple[RealArray, RealArray, FloatArray | None]]:
        for key, pairs, _ in columns:
            for values, weights in pairs:
                for start in range(0, len(values), BLOCK):
                    part = values[start : start + BLOCK]  # with weights, that is all of them
                    yield part, np.full(len(part), codes[key], np.uint32), weights

    return Routed(keys, counts, parts())


def _with_codes(
    pairs: Iterable[tuple[RealArray, FloatArray | None]], codes: RealArray, missing: int | None
) -> Iterator[tuple[RealArray, RealArray, FloatArray | None]]:
    done = 0
    for values, weights in pairs:
        if len(part := codes[done : done + len(values)]) < len(values):
            raise ValueError(f"keys must have one label for each value, got only {len(codes)}")
        yield (
            values if missing is None else np.where(part == missing, np.nan, values),
            part,
            weights,
        )
        done += len(values)
    if done < len(codes):
        raise ValueError(f"keys must have one label for each of {done} values, got {len(codes)}")


def _at_hand(pairs: Pairs, most: int) -> list[tuple[RealArray, FloatArray | None]]:
    """Read an iterator, whose own code must not run while the group's values are being stored."""
    found = []
    for values, weights in pairs:
        found.append((values.copy(), None if weights is None else weights.copy()))
        if (most := most - len(values)) < 0:
            break
    return found


def read_input(values: Any, keys: Any, weights: Any, omit_nan: bool) -> Routed | list[Column]:
    """Give columns where they come from iterators, which may be endless."""
    if keys is None:
        columns = list(_named_columns(values, weights))
        return columns if any(c.length is None for c in columns) else _of_columns(columns)

    warn_of_indexes(values=values, keys=keys, weights=weights)
    keys = readable(keys)
    if not (is_collection(keys) or is_frame(keys)) or getattr(keys, "ndim", 1) == 0:
        key = plain_key(keys[()] if isinstance(keys, np.ndarray) else keys)
        column = _column(key, values, weights)
        if key is None:
            if not omit_nan:
                raise missing_label()
            count = sum(len(block) for block, _ in column.pairs)
            column = _column(None, np.broadcast_to(np.nan, count), None)
        return [column] if column.length is None else _of_columns([column])

    if not is_collection(values) and isinstance(keys, tuple):
        keys = [keys]
    require_shape(keys, getattr(values, "shape", None))
    codes, labels = distinct(keys)
    missing = labels.index(None) if isinstance(labels, list) and None in labels else None
    if missing is not None and not omit_nan and missing in codes:
        raise missing_label()
    _, pairs, length = _column(None, values, weights)
    return Routed(
        labels,
        codes,
        _with_codes(_at_hand(pairs, len(codes)) if length is None else pairs, codes, missing),
    )
