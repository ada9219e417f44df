"""Converting another library's container to a NumPy array, with its nulls."""

from __future__ import annotations

import functools
import sys
from typing import Any

import numpy as np

from ogive._runtime.extras import require

_ARROW_VIEWS = {"string_view": "large_string", "binary_view": "large_binary"}


@functools.lru_cache(maxsize=256)
def _packages(kind: Any) -> tuple[str, ...]:
    return tuple(base.__module__.partition(".")[0] for base in kind.__mro__)


def library_of(values: object) -> str | None:
    """Say whether pandas, Polars or Arrow made this, without importing any of them."""
    kind: Any = type(values)
    for package in _packages(kind):
        if package in ("pandas", "polars", "pyarrow"):
            return package
    return None


def unit_of(item: object) -> object:
    """Give the unit of a quantity, as Pint, Astropy and unyt have them, or None."""
    for name in "units", "unit":
        # Not of any instance: xarray and netCDF4 show free-form metadata as attributes.
        if (isinstance(item, np.ndarray) or hasattr(type(item), name)) and not library_of(item):
            unit = getattr(item, name, None)
            if unit is not None:
                return unit
    return None


def adopted(values: Any) -> Any:
    """Give what offers only Arrow's C data interface as PyArrow's, and anything else as it is."""
    kind = type(values)
    streams = hasattr(kind, "__arrow_c_stream__")
    if not (streams or hasattr(kind, "__arrow_c_array__")):
        return values
    if hasattr(kind, "__array__") or library_of(values):
        return values
    arrow = require("pyarrow", "cli", f"reading a {kind.__name__}")
    column = arrow.chunked_array(values if streams else [arrow.array(values)])
    return arrow.Table.from_struct_array(column) if arrow.types.is_struct(column.type) else column


def _plain_chunk(chunk: Any) -> Any:
    arrow = sys.modules["pyarrow"]
    if arrow.types.is_dictionary(chunk.type):
        return _plain_chunk(chunk.dictionary).take(chunk.indices)
    if arrow.types.is_run_end_encoded(chunk.type):
        rows = np.arange(chunk.offset, chunk.offset + len(chunk))
        runs = np.searchsorted(chunk.run_ends.to_numpy(), rows, side="right")
        return _plain_chunk(chunk.values).take(runs)
    return chunk.cast(view) if (view := _ARROW_VIEWS.get(str(chunk.type))) else chunk


def arrow_column(column: Any) -> Any:
    """Give a column that Arrow holds as one array without an encoding, and any other as None."""
    library = library_of(column)
    if library == "pandas" and getattr(getattr(column, "dtype", 0), "storage", 0) == "pyarrow":
        column = getattr(column, "array", column).__arrow_array__()
    elif library != "pyarrow" or not hasattr(column, "null_count"):
        return None
    arrow = sys.modules["pyarrow"]
    # An empty chunk from the C interface can have an offset past its buffer.
    chunks = [chunk for chunk in getattr(column, "chunks", [column]) if len(chunk)]
    chunks = [*map(_plain_chunk, chunks or [arrow.nulls(0, column.type)])]
    return chunks[0] if len(chunks) == 1 else arrow.concat_arrays(chunks)


def to_numpy(values: Any) -> np.ndarray[Any, Any]:
    """Read an array or one column. A null comes as NaN, NaT, a null object or a masked entry."""
    if isinstance(values, np.ndarray):
        return values
    if (column := arrow_column(values)) is not None:
        if getattr(column.type, "extension_name", None) == "pandas.period":  # held as integers
            return np.asarray(column.to_pandas().dt.to_timestamp())
        return np.asarray(column)
    packages = _packages(values.__class__)
    if "polars" in packages and str(getattr(values, "dtype", "")) in ("Int128", "UInt128"):
        return np.array(values.to_list(), object)
    if "pandas" in packages and getattr(getattr(values, "dtype", None), "tz", None):
        return np.asarray(values.to_numpy(f"M8[{values.dtype.unit}]"))  # in UTC
    if "dask" in packages:  # whose own conversion drops masks
        return to_numpy(values.compute())
    array: np.ndarray[Any, Any] = np.asanyarray(values)
    return array
