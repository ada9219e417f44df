"""Reading Parquet with PyArrow, a batch of rows at a time."""

from __future__ import annotations

import contextlib
import shutil
import tempfile
from collections.abc import Iterator
from typing import Any, BinaryIO

import numpy as np

from ogive._arguments.arrays import FloatArray, RealArray
from ogive._arguments.blocks import BLOCK
from ogive._command.binary import check_text_options, stored_numbers
from ogive._command.columns import choose_columns
from ogive._command.messages import note, shown
from ogive._command.numbers import in_unit
from ogive._command.options import Block, Keys, Options
from ogive._runtime.extras import require


def _arrow(module: str = "") -> Any:
    return require(f"pyarrow{module}", "cli", "reading Parquet")


def _is_numeric(kind: Any) -> bool:
    types = _arrow().types
    return bool(types.is_integer(kind) or types.is_floating(kind) or types.is_decimal(kind))


def _numbers(column: Any, rows: RealArray, options: Options) -> FloatArray:
    arrow, kind = _arrow(), column.type
    if arrow.types.is_decimal(kind):  # only by way of text does PyArrow round correctly
        column = column.cast(arrow.string()).cast(arrow.float64())
    elif arrow.types.is_duration(kind):
        column = column.cast(arrow.int64())
    stored = column.to_numpy(zero_copy_only=False)
    null = column.is_null().to_numpy(zero_copy_only=False) if column.null_count else None
    if null is not None:
        stored = np.where(null, stored.dtype.type(0), stored)
    values = stored_numbers(stored, options, lambda i: f"row {rows[i]}")
    return values if null is None else np.where(null, np.nan, values)


def _values(column: Any, rows: RealArray, options: Options) -> FloatArray:
    unit = column.type.unit if _arrow().types.is_duration(column.type) else None
    return in_unit(
        _numbers(column, rows, options), unit, options.measure, lambda i: f"row {rows[i]}"
    )


def _uuids(column: Any) -> Any:
    raw = column.fill_null(bytes(16))
    digits = (
        np.frombuffer(raw.buffers()[1], np.uint8, 16 * len(raw), 16 * raw.offset).tobytes().hex()
    )
    letters = np.frombuffer(digits.encode(), np.uint8).reshape(-1, 32)
    dashed = np.insert(letters, [8, 12, 16, 20], ord("-"), axis=1)
    null = column.is_null().to_numpy(zero_copy_only=False)
    return _arrow().array(np.ascontiguousarray(dashed).view("S36").ravel(), mask=null)


def _texts(column: Any, name: str, *, uuid: bool) -> Any:
    """Spell a column's cells as keys. Null is the empty text."""
    arrow = _arrow()
    column = getattr(column, "storage", column)
    try:
        return (_uuids(column) if uuid else column).cast(arrow.string()).fill_null("")
    except (arrow.ArrowInvalid, arrow.ArrowNotImplementedError):
        raise ValueError(f"the column {shown(name)} holds {column.type}, not text") from None


def _keys(texts: Any) -> Keys:
    encoded = texts.dictionary_encode()
    return Keys(encoded.indices.to_numpy(), encoded.dictionary.to_pylist())


def _blocks(file: Any, options: Options) -> Iterator[Block]:
    names, types = file.schema_arrow.names, file.schema_arrow.types
    numeric, timed = list(map(_is_numeric, types)), list(map(_arrow().types.is_duration, types))
    chosen = choose_columns(names, numeric, options, timed)
    for j, fits in (chosen.value, timed[chosen.value]), (chosen.weights, False):
        if j is not None and not (numeric[j] or fits):
            raise ValueError(f"the column {shown(names[j])} holds {types[j]}, not numbers")
    uuids = {leaf.path for leaf in file.schema if leaf.logical_type.type == "UUID"}
    uuids |= {n for n, t in zip(names, types, strict=True) if str(t) == "extension<arrow.uuid>"}

    def texts(batch: Any, j: int) -> Any:
        return _texts(batch.column(names[j]), names[j], uuid=names[j] in uuids)

    done = filtered = 0
    wanted = [names[j] for j in chosen.used]
    for batch in file.iter_batches(BLOCK, columns=wanted, use_threads=options.workers > 1):
        rows, done = np.arange(done + 1, done + len(batch) + 1), done + len(batch)
        for j, condition in zip(chosen.where, options.where, strict=True):
            same = _arrow(".compute").equal(texts(batch, j), condition.text)
            kept = same.to_numpy(zero_copy_only=False) == condition.equal
            filtered += len(kept) - int(kept.sum())
            batch, rows = batch.filter(kept), rows[kept]
        if len(rows):
            weights = None if chosen.weights is None else batch.column(names[chosen.weights])
            yield Block(
                _values(batch.column(names[chosen.value]), rows, options),
                tuple(_keys(texts(batch, j)) for j in chosen.by),
                None if weights is None else _numbers(weights, rows, options),
            )
    if filtered:
        note(f"rows left out by --where: {filtered:,}")


def read_parquet(stream: BinaryIO, seekable: BinaryIO | None, options: Options) -> Iterator[Block]:
    """Parquet is read from its end, so what cannot seek is first copied to a temporary file."""
    check_text_options(options, "Parquet")
    arrow, parquet = _arrow(), _arrow(".parquet")
    with contextlib.ExitStack() as stack:
        if seekable is None:
            seekable = stack.enter_context(tempfile.TemporaryFile())
            shutil.copyfileobj(stream, seekable)
        try:
            file = parquet.ParquetFile(
                seekable, buffer_size=1 << 20, pre_buffer=False, page_checksum_verification=True
            )
            yield from _blocks(file, options)
        except (arrow.ArrowException, KeyError, OSError) as cause:
            raise ValueError(f"it cannot be read as Parquet: {cause}") from None
