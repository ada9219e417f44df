"""Reading a stream's input as flat blocks that the core can take, in bounded memory."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

import numpy as np

from ogive._arguments.arrays import (
    FloatArray,
    RealArray,
    as_float_array,
    as_real_array,
    check_dtype,
    held,
    is_array,
    is_collection,
    is_column,
    is_frame,
    is_native,
    refuse_unit,
)
from ogive._arguments.foreign import adopted

BLOCK = 65536  # values converted at a time: small enough to stay in cache
_PLAIN = {float, int, bool, np.float64, np.float32, np.int64}


def _array_blocks(array: RealArray, name: str) -> Iterator[RealArray]:
    if not isinstance(array, np.ma.MaskedArray):
        if array.ndim == 0:
            refuse_unit(array, name)
        array = np.asarray(array)
        if is_native(array, np.float64, np.float32):
            yield array.reshape(-1)
            return
    check_dtype(array.dtype, name)
    if array.size <= BLOCK:
        yield as_float_array(array, name).reshape(-1)
        return
    rows = BLOCK * len(array) // array.size
    for start in range(0, len(array), max(rows, 1)):
        yield from _array_blocks(array[start : start + rows] if rows else array[start], name)


def _column_blocks(column: Any, name: str) -> Iterator[RealArray]:
    rows = getattr(column, "iloc", column)
    for start in range(0, max(len(column), 1), BLOCK):
        yield from _array_blocks(as_real_array(rows[start : start + BLOCK], name), name)


def _is_nested(item: object) -> bool:
    if is_collection(item) or hasattr(item, "__array__"):
        return getattr(item, "ndim", 1) != 0
    return hasattr(item, "__arrow_c_stream__") or hasattr(item, "__arrow_c_array__")


def _item_blocks(items: Iterable[Any], name: str) -> Iterator[RealArray]:
    # An inner array is read before the next item is asked for: its producer may reuse it.
    iterator = iter(items)
    while True:
        numbers = []
        for item in islice(iterator, BLOCK):
            if (
                type(item) is not float
                and type(item) is not int
                and not isinstance(item, np.generic)
            ):
                if _is_nested(item):
                    break
                item = held(item, name)
            numbers.append(item)
        else:
            yield as_float_array(numbers, name)
            if len(numbers) < BLOCK:
                return
            continue
        if numbers:
            yield as_float_array(numbers, name)
        refuse_unit(item, name)
        yield from blocks(item, name)


def _sequence_blocks(items: list[Any] | tuple[Any, ...], name: str) -> Iterator[RealArray]:
    for start in range(0, len(items), BLOCK):
        part = items[start : start + BLOCK]
        if any(issubclass(kind, Iterable) for kind in set(map(type, part))):
            yield from _item_blocks(part, name)
        else:
            yield as_float_array(part, name)


def is_short(values: Any) -> bool:
    """Whether the values fit in a block and are all at hand, so that none can change meanwhile."""
    if isinstance(values, list | tuple):
        return len(values) <= BLOCK and set(map(type, values)) <= _PLAIN
    if isinstance(values, np.ndarray | np.generic):
        return values.size <= BLOCK
    return type(values) in _PLAIN or (is_column(values) and len(values) <= BLOCK)


def blocks(values: Any, name: str) -> Iterator[RealArray]:
    """Give the values in C order, as contiguous float64 or float32 arrays of one dimension."""
    if isinstance(values, np.ndarray):
        return _array_blocks(values, name)
    if isinstance(values, list | tuple):
        return _sequence_blocks(values, name)
    if type(values) is float:
        return iter([np.array([values])])
    if is_column(values := adopted(values)):
        return _column_blocks(values, name)
    if is_collection(values) and not is_array(values):
        return _item_blocks(values, name)
    return _array_blocks(as_real_array(values, name), name)


def row_blocks(values: Any, width: int) -> Iterator[RealArray]:
    """Give blocks of whole rows, from one row, an array or a table of them, or an iterable."""
    if isinstance(values, Iterator):
        for item in values:
            refuse_unit(item, "values")
            yield from row_blocks(item, width)
        return
    table = (
        values
        if is_frame(values) or isinstance(values, np.ndarray)
        else as_real_array(values, "values")
    )
    if table.shape[-1:] != (width,) and table.shape != (0,):
        hint = "; pass a column as .reshape(-1, 1)" * (width == 1)
        raise ValueError(f"values must be rows of {width} columns, got shape {table.shape}{hint}")
    yield from blocks(table, "values")


def float_blocks(values: object, name: str) -> Iterator[FloatArray]:
    """Give the values as float64 blocks, none of them empty or longer than BLOCK."""
    for block in blocks(values, name):
        for start in range(0, len(block), BLOCK):
            yield as_float_array(block[start : start + BLOCK], name)


def weighted_blocks(
    values: object, weights: object, name: str = "weights"
) -> Iterator[tuple[FloatArray, FloatArray]]:
    """Give float64 blocks of values with their weights: one for all, or one each."""
    if not _is_nested(weights):
        weight = as_float_array(weights, name)
        for block in float_blocks(values, "values"):
            yield block, np.full(len(block), weight)
        return

    shapes = getattr(values, "shape", None), getattr(weights, "shape", None)
    if None not in shapes and shapes[0] != shapes[1]:
        raise ValueError(f"{name} must have the shape of values, {shapes[0]}, got {shapes[1]}")
    supply = float_blocks(weights, name)
    spare: FloatArray = np.empty(0)
    paired = 0
    for block in float_blocks(values, "values"):
        while len(block):
            if not len(spare) and not len(spare := next(supply, spare)):
                raise ValueError(f"{name} must have one entry for each value, got only {paired}")
            n = min(len(block), len(spare))
            yield block[:n], spare[:n]
            block, spare, paired = block[n:], spare[n:], paired + n
    if len(spare) or next(supply, None) is not None:
        raise ValueError(f"{name} must have one entry for each value, got more than {paired}")
