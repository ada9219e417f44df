"""`quantile_by`, against pandas, NumPy and `quantile`; and the numbering of keys."""

import datetime

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import ogive as og

P = [0.99, 0, 0.25, 0.5, 1]


def in_order(keys):
    return list(dict.fromkeys(keys))


def assert_numbered(keys, labels):
    """Each key's least and greatest position tell whether its rows were told from the others."""
    found, ends = og.quantile_by(np.arange(len(labels)), keys, [0, 1], method="lower")
    expected = {}
    for i, label in enumerate(labels):
        expected.setdefault(label, [i, i])[1] = i
    assert found.tolist() == list(expected)
    assert ends.tolist() == list(expected.values())


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.filterwarnings("ignore:no data. the quantiles are NaN")
def test_agrees_with_pandas_on_nan_ties_and_missing_keys(seed):
    pd = pytest.importorskip("pandas")
    rng = np.random.default_rng(seed)
    n = int(rng.integers(20, 5000))
    values = np.where(rng.random(n) < 0.2, np.nan, rng.normal(size=n).round(seed % 3))
    ids = rng.integers(rng.choice([3, 100, n]), size=n)
    keys = pd.Series(ids).astype(["float64", "Int64", "string", "category"][seed % 4])
    keys = keys.mask(rng.random(n) < 0.1)
    grouped = pd.Series(values).groupby(keys, sort=False, observed=True)
    for method in "linear", "lower", "higher", "midpoint":
        found, got = og.quantile_by(values, keys, P, method=method, nan_policy="omit")
        assert found.tolist() == in_order(keys.dropna())
        expected = [grouped.quantile(p, interpolation=method).loc[found] for p in P]
        assert_allclose(got.T, expected, atol=1e-12)


@pytest.mark.parametrize("dtype", ["f8", ">f8", "f4", "f2", "g", "i8", "u8", "i2", "?"])
@pytest.mark.parametrize("ordered", [False, True])
def test_has_the_bits_of_quantile_for_any_workers(dtype, ordered):
    rng = np.random.default_rng(1)
    keys = np.repeat(np.arange(9), [1, 2, 7, 135, 263, 3000, 20_000, 70_000, 7])
    keys = keys if ordered else rng.permutation(keys)
    if np.dtype(dtype).kind == "f":
        values = rng.normal(size=2 * len(keys)).astype(dtype)[::2] / np.array(3, dtype)
        values[::50], values[1::50], values[2::50] = np.inf, -np.inf, -0.0
    else:
        values = rng.integers(2**64, size=2 * len(keys), dtype="u8").astype(dtype)[::2]
    for method, p, workers in (None, P, 1), (8, 0.5, 3), ("nearest", [P, P], 2):
        found, got = og.quantile_by(values, keys, p, method=method, workers=workers)
        expected = np.array([og.quantile(values[keys == k], p, method=method) for k in found])
        assert got.dtype == expected.dtype
        assert_array_equal(got, expected)
        assert_array_equal(np.signbit(got), np.signbit(expected))


@pytest.mark.parametrize("seed", range(4))
def test_weights_agree_with_numpy_on_repeated_values(seed):
    rng = np.random.default_rng(seed)
    keys, weights = rng.integers(30, size=2000), rng.integers(4, size=2000)
    values = rng.integers(50, size=2000) + [0, 0.5, 2**60, -(2**60)][seed]
    p = np.arange(9) / 8
    found, got = og.quantile_by(values, keys, p, weights=weights, workers=2)
    repeated = [np.repeat(values[keys == k], weights[keys == k]) for k in found]
    assert got.dtype == values.dtype
    assert_array_equal(got, [np.quantile(x, p, method="inverted_cdf") for x in repeated])


@pytest.mark.parametrize(
    "make",
    [
        lambda ids: ids - 20_000,
        lambda ids: np.sort(ids),
        lambda ids: -np.sort(ids).astype("i4"),
        lambda ids: ids.astype("i2"),
        lambda ids: ids.astype("u1"),
        lambda ids: ids.astype(">i4"),
        lambda ids: ids + (2**63 - 20_000),  # wraps round
        lambda ids: ids * 0x5851F42D4C957F2D,
        lambda ids: np.sort(ids) << 40,
        lambda ids: np.where(np.arange(len(ids)) % 70_000 == 69_999, 10**15, ids),
        lambda ids: (ids * 0x5851F42D4C957F2D).astype("u8"),
        lambda ids: ids / 7,
        lambda ids: ids.astype("U9"),
        lambda ids: ids.astype("S5"),
    ],
)
def test_keys_are_told_apart_in_order_of_first_appearance(make):
    keys = make(np.random.default_rng(1).integers(40_000, size=100_000))
    assert_numbered(keys, keys.tolist())


@pytest.mark.parametrize("count", [50, 40_000])
@pytest.mark.parametrize("library", ["polars", "pyarrow", "pandas"])
def test_texts_of_any_length(library, count):
    module = pytest.importorskip(library)
    ids = np.random.default_rng(1).integers(count, size=60_000)
    labels = [
        "",
        "\0",
        "a",
        "a\0",
        *("é" * (i % 11) + str(i) + "x" * (i % 3) for i in ids.tolist()),
    ]
    make = module.array if library == "pyarrow" else module.Series
    assert_numbered(make(labels), labels)
    assert_numbered(make(labels)[3:900], labels[3:900])


def test_a_polars_column_in_chunks_or_with_nulls():
    pl = pytest.importorskip("polars")
    labels = ["a", "a rather long label", "b"]
    chunks = pl.concat([pl.Series(labels), pl.Series(labels[::-1])], rechunk=False)
    assert_numbered(chunks, labels + labels[::-1])
    found, got = og.quantile_by([1, 2, 3], pl.Series([None, "", "a"]), 0.5, nan_policy="omit")
    assert (found.tolist(), got.tolist()) == (["", "a"], [2, 3])


@pytest.mark.parametrize("library", ["polars", "pandas"])
def test_a_frame_s_rows_are_tuples(library):
    columns = {"a": ["x", None, "y", "x", "x", "y"], "b": [1, 1, 1, 2, 1, None]}
    frame = pytest.importorskip(library).DataFrame(columns)
    found, got = og.quantile_by([1, 2, 3, 4, 5, 6], frame, 0.5, nan_policy="omit")
    assert (found.tolist(), got.tolist()) == ([("x", 1), ("y", 1), ("x", 2)], [3, 3, 4])
    assert_numbered(frame[2:5], [("y", 1), ("x", 2), ("x", 1)])


def test_equal_keys_of_different_types_are_one():
    day = datetime.date(2020, 1, 2)
    keys = [1, day, 1.0, np.datetime64(day), -0.0, 0]
    found, got = og.quantile_by([1, 2, 3, 4, 5, 6], keys, 0.5)
    assert (found.tolist(), got.tolist()) == ([1, day, 0], [2, 3, 5.5])


def test_shapes():
    values, keys = np.arange(6).reshape(2, 3), np.array([[0, 1, 0], [1, 1, 0]])
    assert og.quantile_by(values.T, keys.T, 0.5)[1].tolist() == [2, 3]
    assert og.quantile_by(values, keys, [])[1].shape == (2, 0)
    assert og.quantile_by(iter([1, 2]), iter("ab"), [[0.5]])[1].tolist() == [[[1]], [[2]]]


@pytest.mark.parametrize("weights", [None, [1, 1, 1, 1]])
def test_nan(weights):
    given = [1, np.nan, np.nan, 4], ["a", "a", "b", "c"], 0.5
    with pytest.raises(ValueError, match='nan_policy="omit"'):
        og.quantile_by(*given, weights=weights)
    _, got = og.quantile_by(*given, weights=weights, nan_policy="propagate")
    assert_array_equal(got, [np.nan, np.nan, 4])
    with pytest.warns(og.OgiveWarning, match="NaN for key 'b'$"):
        _, got = og.quantile_by(*given, weights=weights, nan_policy="omit")
    assert_array_equal(got, [1, np.nan, 4])


def test_a_missing_key_s_values_are_dropped():
    found, got = og.quantile_by([7, 8], [None, 3], 0.5, weights=[0, 1], nan_policy="omit")
    assert (found.tolist(), got.tolist(), got.dtype.kind) == ([3], [8], "i")


@pytest.mark.parametrize(
    ("values", "keys", "options", "message"),
    [
        ([1, 2, 3], [1, 2], {}, "keys must have one label for each of 3 values, got 2"),
        ([1, 2], np.arange(3), {}, r"keys must have the shape of values, \(2,\), got \(3,\)"),
        ([1, 2], [1, None], {}, "keys holds a missing label"),
        ([1, 2], [1, None], {"nan_policy": "propagate"}, "keys holds a missing label"),
        ([1], [None], {"nan_policy": "omit"}, "no data"),
        ([], [], {}, "no data"),
        ([1, 2], [1, 2], {"weights": [1]}, "weights must have the shape of values"),
        ([1, 2], [1, 1], {"weights": [1, -1]}, "weights"),
        ([1, 2], [1, 2], {"weights": [1, 0]}, "weights are 0 for every value of key 2"),
    ],
)
def test_bad_input(values, keys, options, message):
    with pytest.raises(ValueError, match=message):
        og.quantile_by(values, keys, 0.5, **options)
