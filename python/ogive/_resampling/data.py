"""Reading `data` as independent samples, each one or more tables whose rows go together."""

from __future__ import annotations

import contextlib
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ogive import _core
from ogive._input import RealArray, as_real_array, columns_of, is_frame
from ogive._streams.keys import numbered

Table: TypeAlias = Any  # an array or a data frame
Sample: TypeAlias = tuple[Table, ...]


class Labels(NamedTuple):
    """Each row's stratum and cluster, as numbers."""

    strata: RealArray | None
    clusters: RealArray | None


def read_only(table: Table) -> Table:
    """Give a user's function an array that it cannot change."""
    if isinstance(table, np.ndarray):
        table = table.view()
        table.flags.writeable = False
    return table


def take(table: Table, rows: RealArray) -> Table:
    """Copy some rows of a table."""
    if isinstance(table, np.ndarray):
        return table.take(rows, axis=0)
    return table.take(rows) if hasattr(table, "take") else table[rows]


def like(table: Table, array: RealArray) -> Table:
    """Give an array in the form of a table: with its columns, if that is a data frame."""
    if isinstance(table, np.ndarray):
        return array
    columns = dict(zip((name for name, _ in columns_of(table)), array.T, strict=True))
    return table.from_pydict(columns) if hasattr(table, "from_pydict") else type(table)(columns)


def _missing_rows(table: Table) -> RealArray:
    missing = np.zeros(len(table), bool)
    if isinstance(table, np.ndarray):
        if table.dtype.kind == "f":
            missing = np.asarray(np.isnan(table).any(axis=tuple(range(1, table.ndim))))
        return missing
    for _, column in columns_of(table):
        with contextlib.suppress(TypeError):  # text and dates are the statistic's business
            missing |= _missing_rows(as_real_array(column, "data"))
    return missing


def _table(given: object) -> Table:
    table: Table = given if is_frame(given) else as_real_array(given, "data")
    if len(table.shape) == 0:
        raise TypeError(
            f"data must be a sample or a tuple of samples, got the single number {table}; "
            "pass one sample as a list or an array"
        )
    return table


def _stratum_numbers(strata: Any, n: int) -> RealArray:
    labels = np.asarray(strata)
    if labels.shape != (n,):
        raise ValueError(
            f"strata must have one label for each of {n} rows, got shape {labels.shape}"
        )
    if labels.dtype.kind != "O":
        return np.unique(labels, return_inverse=True)[1]
    numbers: dict[object, int] = {}
    return np.array([numbers.setdefault(label, len(numbers)) for label in labels])


def _cluster_numbers(clusters: Any, n: int, omit_nan: bool) -> RealArray:
    """Give -1 for a missing label."""
    wanted = f"clusters must have one label for each of {n} rows"
    if len(shape := getattr(clusters, "shape", (n,))) != 1:
        raise ValueError(f"{wanted}, got shape {shape}; for two columns pass list(zip(a, b))")
    try:
        codes, labels = numbered(clusters)
    except TypeError as cause:
        raise TypeError(str(cause).replace("keys", "clusters", 1)) from None
    if len(codes) != n:
        raise ValueError(f"{wanted}, got {len(codes)}")
    missing = codes == (labels.index(None) if None in labels else len(labels))
    if missing.any() and not omit_nan:
        raise ValueError(
            f"clusters has no label for row {missing.argmax()}; "
            'pass nan_policy="omit" to leave out such rows'
        )
    return np.where(missing, -1, codes.astype(np.int64))


def _for_each(labels: object, name: str, n_samples: int) -> tuple[object, ...]:
    if n_samples == 1 or labels is None:
        return (labels,) * n_samples
    if not (isinstance(labels, tuple) and len(labels) == n_samples):
        raise ValueError(
            f"for independent samples, {name} must be a tuple with labels for each; "
            "if their rows go together, pass paired=True"
        )
    return labels


def read_samples(
    data: object,
    *,
    paired: bool,
    omit_nan: bool,
    strata: object = None,
    clusters: object = None,
    least: int = 2,
) -> tuple[list[Sample], list[Labels]]:
    """Give the samples without the rows that hold a NaN, and each one's labels."""
    tables = tuple(map(_table, data if isinstance(data, tuple) else (data,)))
    if not tables:
        raise ValueError("no data: data is an empty tuple")
    lengths = [len(table) for table in tables]
    if paired and len(set(lengths)) > 1:
        raise ValueError(f"paired samples must have the same length, got lengths {lengths}")
    given = [tables] if paired else [(table,) for table in tables]
    all_strata = _for_each(strata, "strata", len(given))
    all_clusters = _for_each(clusters, "clusters", len(given))

    samples, numbers = [], []
    for sample, its_strata, its_clusters in zip(given, all_strata, all_clusters, strict=True):
        n = len(sample[0])
        labels = Labels(
            None if its_strata is None else _stratum_numbers(its_strata, n),
            None if its_clusters is None else _cluster_numbers(its_clusters, n, omit_nan),
        )
        missing = np.logical_or.reduce([_missing_rows(table) for table in sample])
        if labels.clusters is not None:
            missing |= labels.clusters < 0
        if missing.any():
            _core.admit_nan(omit_nan)
            kept = np.flatnonzero(~missing)
            sample = tuple(take(table, kept) for table in sample)
            labels = Labels(*(None if some is None else some[kept] for some in labels))
        if (n := len(sample[0])) < least:
            cause = "too few rows" if n else "no data"
            raise ValueError(f"{cause}: each sample of data needs at least {least}, got {n}")
        samples.append(sample)
        numbers.append(labels)
    return samples, numbers
