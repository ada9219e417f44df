import copy
import json
import pickle
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import workloads
from scipy import stats
from support import filled, interrupted

import ogive as og


def facts(moments):
    return [moments.mean, moments.std, moments.skewness, moments.kurtosis]


def by_scipy(x):
    return [x.mean(0), x.std(0, ddof=1), stats.skew(x), stats.kurtosis(x)]


@pytest.mark.kernels
@pytest.mark.parametrize("n", [2, 7, 8, 9, 511, 512, 513, 40_001])
@pytest.mark.parametrize("dim", [None, 1, 5])
def test_it_agrees_with_scipy(n, dim, rng):
    x = rng.lognormal(size=(n, dim) if dim else n)
    moments = filled(x, og.Moments, dim=dim)
    np.testing.assert_allclose(facts(moments), by_scipy(x), rtol=1e-11, atol=1e-13)
    np.testing.assert_allclose(moments.variance, x.var(0, ddof=1), rtol=1e-12)
    np.testing.assert_allclose(moments.covariance, np.cov(x.T), rtol=1e-11, atol=1e-14)
    assert np.shape(moments.covariance) == ((dim, dim) if dim else ())
    assert moments.count == n


@pytest.mark.shared
def test_nist_s_values_are_met_to_the_digits_that_float64_allows():
    path = workloads.SHARED / "reference" / "nist_strd_univariate.json"
    datasets = json.loads(path.read_text())["datasets"]
    assert len(datasets) >= 4
    for dataset in datasets.values():
        x, exact = dataset["data"], dataset["exact_for_float64_input"]
        shards = og.Moments()
        for shard in np.array_split(x, 7):
            shards.merge(filled(shard, og.Moments))
        for moments in filled(x, og.Moments), shards:
            assert moments.mean == pytest.approx(exact["mean"], rel=5e-16)
            assert moments.std == pytest.approx(exact["sd"], rel=1e-15, abs=0)
            assert moments.std == pytest.approx(float(dataset["certified"]["sd"]), rel=1e-8)


def test_a_huge_offset_costs_no_digit(rng):
    x = 1e15 + rng.integers(8, size=5000) / 8
    mean = sum(map(Fraction, x)) / len(x)
    m2, m3, m4 = (float(sum((Fraction(v) - mean) ** k for v in x) / len(x)) for k in (2, 3, 4))
    expected = [float(mean), np.sqrt(m2 * 5000 / 4999), m3 / m2**1.5, m4 / m2**2 - 3]
    assert facts(filled(x, og.Moments)) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("scale", [2.0**-1000, 2.0**-300, 2.0**300, 2.0**1020])
def test_no_scale_overflows(scale, rng):
    x = np.r_[np.zeros((600, 2)), rng.uniform(-7, 7, (3000, 2)) * [1, 2**-9]]
    moments = filled(x * [scale, 1], og.Moments, dim=2)
    expected = np.multiply(by_scipy(x), [[scale, 1], [scale, 1], [1, 1], [1, 1]])
    np.testing.assert_allclose(facts(moments), expected, rtol=1e-11)
    np.testing.assert_allclose(moments.covariance[0, 1], np.cov(x.T)[0, 1] * scale, rtol=1e-11)


@pytest.mark.parametrize("value", [0, 0.1, -1.7e308, 5e-324])
def test_a_constant_is_exact(value):
    moments = filled(np.full(10_001, value), og.Moments)
    assert (moments.mean, moments.variance) == (value, 0)
    with pytest.warns(og.OgiveWarning, match="without spread"):
        assert np.isnan(moments.skewness)


@pytest.mark.parametrize("dim", [None, 3])
def test_cuts_queries_and_storage_change_no_bit(dim, rng):
    x = rng.normal(size=(5000, dim) if dim else 5000).astype(np.float32)
    moments = og.Moments(dim)
    for part in np.split(x, np.sort(rng.integers(2, 5000, 40))):
        for piece in part.astype(float).tolist() if len(part) < 60 else [part]:
            moments.add(piece)
        assert np.all(moments.variance > 0)
        moments = pickle.loads(pickle.dumps(copy.copy(moments)))
    assert moments.to_bytes() == filled(x.astype(float), og.Moments, dim=dim).to_bytes()


def test_merging_equals_concatenating(rng):
    parts = [rng.gamma(k + 1, size=(n, 3)) for k, n in enumerate([0, 1, 700, 30, 9000])]
    moments = og.Moments(3)
    for part in parts:
        moments.merge(filled(part, og.Moments, dim=3))
    moments.merge(moments)
    x = np.concatenate(parts * 2)
    np.testing.assert_allclose(facts(moments), by_scipy(x), rtol=1e-12)
    np.testing.assert_allclose(moments.covariance, np.cov(x.T), rtol=1e-12)
    with pytest.raises(ValueError, match=r"dim=3 .*got dim=None"):
        moments.merge(og.Moments())


@pytest.mark.parametrize(
    "form",
    [
        np.asfortranarray,
        np.ndarray.tolist,
        iter,
        pd.DataFrame,
        pl.DataFrame,
        lambda x: pa.table(list(x.T), names=list("abc")),
        lambda x: iter(np.array_split(x, 3)),
        lambda x: x.reshape(2, -1, 3).astype(">f8"),
    ],
)
def test_rows_come_in_any_form(form, rng):
    x = rng.normal(size=(23_000, 3))
    assert filled(form(x), og.Moments, dim=3).to_bytes() == filled(x, og.Moments, dim=3).to_bytes()


def test_a_row_with_a_nan_is_left_out_whole():
    moments = filled([[1, 2], [None, np.inf], [3, 6]], og.Moments, dim=2, nan_policy="omit")
    assert (moments.count, moments.n_omitted, moments.mean.tolist()) == (2, 1, [2, 4])


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        (np.r_[np.ones((99_999, 2)), [[1, np.nan]]], 'nan_policy="omit"'),
        (np.array([[1, 2], [3, np.inf]]), "infinite"),
        (np.ones(4), r"rows of 2 columns, got shape \(4,\)"),
        (np.ones((2, 3)), "rows of 2 columns"),
        (1.0, "rows of 2 columns"),
        (iter([[1, 2], [3]]), "rows of 2 columns"),
    ],
)
def test_bad_rows_leave_it_as_it_was(values, cause):
    moments = filled([5, 6], og.Moments, dim=2)
    before = moments.to_bytes()
    with pytest.raises(ValueError, match=cause):
        moments.add(values)
    assert moments.to_bytes() == before


def test_too_few_values_are_an_error():
    with pytest.raises(ValueError, match="no data"):
        _ = og.Moments().mean
    with pytest.raises(ValueError, match="at least 2, got 1"):
        _ = filled(3.0, og.Moments).variance
    with pytest.raises(ValueError, match="infinite"):
        og.Moments().add(np.inf)
    with pytest.raises(ValueError, match="dim must be"):
        og.Moments(0)


def test_ctrl_c_leaves_it_as_it_was():
    moments = filled([1, 2], og.Moments)
    with interrupted():
        moments.add(np.broadcast_to(1.0, 10**11))
    assert moments.count == 2


def test_threads_lose_nothing():
    moments = og.Moments()
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda k: [moments.add(float(k)) for _ in range(10_000)], range(4)))
    assert (moments.count, moments.mean) == (40_000, pytest.approx(1.5))


@pytest.mark.parametrize("seed", range(5))
def test_sums_of_any_scale_can_be_read_back(seed):
    rng = np.random.default_rng(seed)
    moments = og.Moments(3)
    for power in np.sort(rng.choice([-1074, -600, -101, -99, 0, 98, 99, 101, 1020], 6)):
        rows = rng.integers(-1, 2, (700, 3)) * (rng.random((700, 3)) < [1, 0.002, 0.5])
        moments.add(np.ldexp(rows + rng.integers(2, size=3), power))
        moments.merge(moments)
        assert og.Moments.from_bytes(moments.to_bytes()).to_bytes() == moments.to_bytes()
