"""Reading .npy and Parquet files a block at a time."""

from __future__ import annotations

import contextlib
import math
import shutil
import tempfile
import tokenize
from collections.abc import Iterator
from typing import BinaryIO

import numpy as np

from ogive._arguments.arrays import FloatArray, as_float_array, check_dtype
from ogive._arguments.blocks import BLOCK
from ogive._command.columns import choose_columns
from ogive._command.messages import note, shown
from ogive._command.options import Block, Options
from ogive._runtime.extras import require


def _refuse_nan(nan: FloatArray, done: int, options: Options, unit: str) -> None:
    if "nan" not in options.missing and nan.any():
        raise ValueError(
            f"{unit} {done + int(nan.argmax()) + 1}: NaN is not a number; "
            "to count it as empty, pass --missing=nan"
        )


def read_npy(stream: BinaryIO, options: Options) -> Iterator[Block]:
    if options.column is not None or options.by is not None:
        raise ValueError("a .npy file has no named columns, so --column and --by do not apply")
    try:
        old = np.lib.format.read_magic(stream) == (1, 0)
        read = np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0
        shape, _, dtype = read(stream)
    except (SyntaxError, tokenize.TokenError, RecursionError, MemoryError) as cause:
        raise ValueError(f"the .npy header is damaged ({cause})") from None
    check_dtype(dtype, "the array")
    if dtype.hasobject or min(shape, default=0) < 0:
        raise ValueError(f"the array must hold numbers, got dtype {dtype} and shape {shape}")
    if (n := math.prod(shape)) > max(shape, default=1):
        note(f"the array has shape {shape}: all its values are taken together")
    for done in range(0, n, BLOCK):
        wanted = min(BLOCK, n - done) * dtype.itemsize
        if len(data := stream.read(wanted)) < wanted:
            raise ValueError(f"the file is cut short: its header promises {n:,} values")
        values = as_float_array(np.frombuffer(data, dtype), "the array")
        _refuse_nan(np.isnan(values), done, options, "value")
        yield Block(values)
    if stream.read(1):
        raise ValueError(f"more bytes follow the {n:,} values that the header promises")


def read_parquet(stream: BinaryIO, seekable: BinaryIO | None, options: Options) -> Iterator[Block]:
    """Parquet is read from its end, so what cannot seek is first copied to a temporary file."""
    arrow, parquet = (
        require(name, "cli", "reading Parquet") for name in ("pyarrow", "pyarrow.parquet")
    )
    with contextlib.ExitStack() as stack:
        if seekable is None:
            seekable = stack.enter_context(tempfile.TemporaryFile())
            shutil.copyfileobj(stream, seekable)
        try:
            file = parquet.ParquetFile(seekable, buffer_size=1 << 20, pre_buffer=False)
            names, types = file.schema_arrow.names, file.schema_arrow.types
            tests = arrow.types.is_integer, arrow.types.is_floating, arrow.types.is_decimal
            numeric = [any(test(kind) for test in tests) for kind in types]
            column, by = choose_columns(names, numeric, options)
            if not numeric[column]:
                raise ValueError(
                    f"the column {shown(names[column])} holds {types[column]}, not numbers"
                )
            wanted, done = [names[j] for j in {column, by} if j is not None], 0
            for batch in file.iter_batches(BLOCK, columns=wanted, use_threads=False):
                cells = batch.column(names[column]).cast(arrow.float64(), safe=False)
                _refuse_nan(np.isnan(cells.fill_null(0).to_numpy()), done, options, "row")
                values, done = cells.to_numpy(zero_copy_only=False), done + len(cells)
                if by is None:
                    yield Block(values)
                    continue
                labels = (
                    batch.column(names[by]).cast(arrow.string()).fill_null("").dictionary_encode()
                )
                yield Block(values, labels.indices.to_numpy(), labels.dictionary.to_pylist())
        except (arrow.ArrowException, KeyError) as cause:
            raise ValueError(f"it cannot be read as Parquet: {cause}") from None
