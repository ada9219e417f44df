"""Reading `data` as independent samples, each one or more tables whose rows go together."""

from __future__ import annotations

import contextlib
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ogive import _core
from ogive._arguments.arrays import RealArray, as_real_array, columns_of, is_frame
from ogive._arguments.foreign import adopted, to_numpy
from ogive._arguments.keys import numbered
from ogive._arguments.pairing import warn_of_indexes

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
    """Rows without a label form one stratum.

    Seeded results hang on the strata's order: sorted, or for Python objects that of appearance.
    """
    strata = adopted(strata)
    plain = np.asarray(to_numpy(strata))
    if plain.shape != (n,):
        raise ValueError(
            f"strata must have one label for each of {n} rows, got shape {plain.shape}"
        )
    try:
        codes = numbered(strata)[0]
    except (TypeError, ValueError):  # labels that cannot be keys, such as pandas' intervals
        codes = _core.number_objects(tuple(plain.tolist()))[0]
    _, firsts, codes = np.unique(codes, return_index=True, return_inverse=True)
    order = np.argsort(firsts if plain.dtype.kind == "O" else plain[firsts], kind="stable")
    return np.argsort(order)[codes]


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


def warn_of_pairing(data: object, paired: bool, strata: object, clusters: object) -> None:
    """Warn of pandas objects whose rows go together by position, though their indexes differ."""
    given = data if isinstance(data, tuple) else (data,)
    named = [{f"data[{i}]" if len(given) > 1 else "data": one} for i, one in enumerate(given)]
    if paired:
        named = [{name: one for some in named for name, one in some.items()}]
    labels = _for_each(strata, "strata", len(named)), _for_each(clusters, "clusters", len(named))
    for some, its_strata, its_clusters in zip(named, *labels, strict=True):
        warn_of_indexes(**some, strata=its_strata, clusters=its_clusters)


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
