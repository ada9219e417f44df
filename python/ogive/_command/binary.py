"""Reading .npy files a block at a time, and what they share with Parquet."""

from __future__ import annotations

import dataclasses
import math
import tokenize
from collections.abc import Callable, Iterator
from typing import BinaryIO

import numpy as np

from ogive._arguments.arrays import FloatArray, RealArray, as_float_array, check_dtype
from ogive._arguments.blocks import BLOCK
from ogive._command.messages import note
from ogive._command.numbers import NANOSECONDS, in_unit, without_missing
from ogive._command.options import Block, Options
from ogive._command.unsuited import flags_given, refuse_options


def check_text_options(options: Options, what: str) -> None:
    """Those that describe a dialect may be meant for the other files of the run."""
    refuse_options(options, what, "header", "comment", "quotes", "skip_bad_lines")
    for flag in flags_given(options, "delimiter", "decimal", "encoding"):
        note(f"{flag} has no effect on {what}")


def _as_stored(word: str, dtype: np.dtype[np.generic]) -> str:
    try:
        with np.errstate(all="ignore"):
            return repr(float(np.array(float(word)).astype(dtype)))
    except ValueError:
        return word


def stored_numbers(stored: RealArray, options: Options, place: Callable[[int], str]) -> FloatArray:
    """Widen to float64 and apply --missing, whose -999.9 also means the nearest float32."""
    values = as_float_array(stored, "the array")
    if "nan" not in options.missing and (nan := np.isnan(values)).any():
        raise ValueError(
            f"{place(int(nan.argmax()))}: NaN is not a number; "
            "to count it as empty, pass --missing=nan"
        )
    if stored.dtype.kind == "f" and stored.dtype.itemsize < 8:
        missing = frozenset(_as_stored(word, stored.dtype) for word in options.missing)
        options = dataclasses.replace(options, missing=missing)
    return without_missing(values, options)


def _unit_of(dtype: np.dtype[np.generic]) -> str:
    name, step = np.datetime_data(dtype.str)
    if step != 1 or (unit := name.replace("D", "d")) not in NANOSECONDS:
        raise ValueError(f"durations must be in one of {', '.join(NANOSECONDS)}, got {dtype}")
    return unit


def read_npy(stream: BinaryIO, options: Options) -> Iterator[Block]:
    what = "a .npy file"
    refuse_options(
        options, f"{what}, which has no named columns", "column", "by", "where", "weights"
    )
    check_text_options(options, what)
    try:
        old = np.lib.format.read_magic(stream) == (1, 0)
        read = np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0
        shape, _, dtype = read(stream)
    except (SyntaxError, tokenize.TokenError, RecursionError, MemoryError) as cause:
        raise ValueError(f"the .npy header is damaged ({cause})") from None
    unit = _unit_of(dtype) if dtype.kind == "m" else None
    if unit is None:
        check_dtype(dtype, "the array")
    if dtype.hasobject or min(shape, default=0) < 0:
        raise ValueError(f"the array must hold numbers, got dtype {dtype} and shape {shape}")
    if (n := math.prod(shape)) > max(shape, default=1):
        note(f"the array has shape {shape}: all its values are taken together")

    def place(i: int) -> str:
        return f"value {done + i + 1}"

    for done in range(0, n, BLOCK):
        wanted = min(BLOCK, n - done) * dtype.itemsize
        if len(data := stream.read(wanted)) < wanted:
            raise ValueError(f"the file is cut short: its header promises {n:,} values")
        stored = np.frombuffer(data, dtype)
        if unit:
            ticks = np.where(np.isnat(stored), np.nan, stored.astype(np.int64))
            values = without_missing(ticks, options)
        else:
            values = stored_numbers(stored, options, place)
        yield Block(in_unit(values, unit, options.measure, place))
    if stream.read(1):
        raise ValueError(f"more bytes follow the {n:,} values that the header promises")
