import pickle
import sys
import tracemalloc

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import stats
from support import TWENTY, interrupted

import ogive as og
from ogive._runtime.warning import quietly

METHODS = ["normal", "basic", "pivot", "percentile", "bca", "studentized"]
S = og.stats
tiny = pytest.mark.filterwarnings("ignore:too few rows|the sample is too small:ogive.OgiveWarning")


def limit(data, statistic, **options):
    return og.bootstrap(data, statistic, **{"n_resamples": 100_000, "rng": 1} | options)


def resamples(n, count, **options):
    """The rows that each resample took."""
    options |= {"n_resamples": count, "method": "normal", "rng": 1}
    with quietly():
        result = og.bootstrap(np.arange(n), lambda x, axis: x, **options)
    return result.bootstrap_distribution.T.astype(int)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("statistic", [np.mean, lambda x: x.mean()])
@pytest.mark.parametrize("value", [5, 0.1])
def test_constant_data_give_a_point_and_a_warning(value, statistic, method):
    with pytest.warns(og.OgiveWarning, match="degenerate"):
        result = limit([value] * 10, statistic, method=method, n_resamples=99)
    assert result.confidence_interval == pytest.approx((value, value), rel=1e-15)


@tiny
def test_known_faults_of_other_libraries():
    with pytest.warns(og.OgiveWarning, match="a = 0"):
        result = limit([1, 2, 3, 3, 3, 4, 5], np.median)
    assert result.confidence_interval == (2, 4)
    assert result.standard_error == pytest.approx(0.526733, rel=0.01)

    assert limit([0, 1] * 10, np.mean).confidence_interval == pytest.approx((0.3, 0.7))

    for statistic in S.Difference(S.Mean()), lambda x, y, axis: x.mean(axis) - y.mean(axis):
        result = limit(([1, 2, 3, 4, 10], [1, 2, 6]), statistic)
        assert result.acceleration == pytest.approx(0.0192245, rel=1e-5)
        assert result.standard_error == pytest.approx(1.885618, rel=0.01)

    with pytest.warns(og.OgiveWarning, match="replicates are undefined"):
        result = limit(([1, 2, 3, 4], [2, 1, 4, 3]), S.Correlation(), method="percentile")
    assert result.estimate == pytest.approx(0.6)
    assert result.n_undefined == pytest.approx(100_000 / 64, rel=0.1)

    result = limit(np.repeat(range(1, 11), 10), np.mean, block_size=10, block="nonoverlapping")
    assert result.standard_error == pytest.approx(0.908295, rel=0.01)


def test_large_samples_take_linear_memory():
    tracemalloc.start()
    result = limit(np.arange(10**6), np.mean, n_resamples=999, workers=2)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert result.standard_error == pytest.approx(288.675, rel=0.1)
    assert abs(result.bias) < 30
    assert peak < 100e6
    rare = limit(np.arange(2 * 10**6) % 100 == 0, np.mean, n_resamples=99)
    assert rare.acceleration == pytest.approx(0.00116076, rel=1e-5)


@pytest.mark.parametrize("library", [pd, pl, pa])
@tiny
def test_a_callable_gets_the_data_frame(library):
    columns = {"name": list("abcde"), "y": [1, 2, 3, 5, None]}
    make = {
        pd: lambda c: pd.DataFrame(c, index=[10, 20, 30, 40, 50]),
        pl: pl.DataFrame,
        pa: pa.table,
    }
    frame = make[library](columns)

    def mean(table):
        assert type(table) is type(frame)
        return np.asarray(table["y"]).mean()

    result = limit(frame, mean, n_resamples=4000, nan_policy="omit", method="normal")
    assert (result.estimate, result.n) == (2.75, 4)
    assert result.standard_error == pytest.approx(0.739510, rel=0.04)
    with pytest.raises(ValueError, match='nan_policy="omit"'):
        og.bootstrap(frame, mean)


def test_worked_values():
    result = limit(TWENTY, S.OfMeans(np.exp), n_resamples=10**6)
    assert result.estimate == pytest.approx(19.134634)
    assert (result.bias, result.standard_error) == pytest.approx((0.393042, 4.017802), abs=0.015)
    assert result.bias_corrected == result.estimate - result.bias
    assert result.mse == pytest.approx(result.bias**2 + result.standard_error**2, rel=1e-5)
    pivot = og.bootstrap_interval(0, range(1, 101), method="pivot", confidence_level=0.9)
    assert pivot.confidence_interval == (-95, -5)
    assert og.bootstrap_interval(0, range(1, 1001), method="pivot").confidence_interval == (
        -975,
        -25,
    )


@pytest.mark.parametrize("alternative", ["two-sided", "less", "greater"])
@pytest.mark.parametrize("method", ["BCa", "basic", "percentile"])
def test_intervals_agree_with_scipy_s_on_its_replicates(method, alternative, rng):
    x = rng.lognormal(size=40)
    theirs = stats.bootstrap(
        (x,), np.mean, method=method, alternative=alternative, random_state=rng
    )
    ours = og.bootstrap_interval(
        x.mean(),
        theirs.bootstrap_distribution,
        method=method,
        alternative=alternative,
        acceleration=limit(x, np.mean, n_resamples=999).acceleration,
    )
    np.testing.assert_allclose(ours.confidence_interval, theirs.confidence_interval, rtol=3e-3)


@pytest.mark.parametrize("method", METHODS)
def test_each_method_covers(method, rng):
    options = {
        "n_resamples": 99 if method == "studentized" else 499,
        "confidence_level": 0.8,
        "rng": rng,
    }
    ends = np.array(
        [
            og.bootstrap(
                rng.normal(size=100), np.mean, method=method, **options
            ).confidence_interval
            for _ in range(200)
        ]
    )
    hits = int(((ends[:, 0] <= 0) & (ends[:, 1] >= 0)).sum())
    assert stats.binomtest(hits, 200, 0.8).pvalue > 1e-3 > stats.binomtest(hits, 200, 0.95).pvalue


def test_the_studentized_mean_is_the_bootstrap_t(rng):
    x = rng.exponential(size=30)
    drawn = x[resamples(30, 999)]
    t = np.sort((drawn.mean(1) - x.mean()) / stats.sem(drawn, 1))
    result = limit(x, np.mean, method="studentized", n_resamples=999)
    assert result.confidence_interval == pytest.approx(x.mean() - stats.sem(x) * t[[974, 24]])
    assert result.interval("percentile").interval("studentized") == result


def test_a_studentized_quantile_uses_an_inner_bootstrap(rng):
    x = rng.normal(size=2000)
    low, high = limit(x, np.median, method="studentized", n_resamples=999).confidence_interval
    assert high - low == pytest.approx(2 * 1.96 * 1.2533 / np.sqrt(2000), rel=0.4)


@pytest.mark.parametrize("statistic", [np.std, lambda x: x.std()])
def test_other_intervals_need_no_resampling(statistic):
    x = TWENTY.copy()
    result = limit(x, statistic, method="normal", n_resamples=999)
    x[:] = 0
    for one in result, pickle.loads(pickle.dumps(result)):
        fresh = limit(TWENTY, statistic, n_resamples=999, confidence_level=0.9)
        assert one.interval("bca", confidence_level=0.9) == fresh
    with pytest.raises(ValueError, match="only if it was made with that method"):
        result.interval("studentized")


def test_a_vector_statistic_gives_arrays(rng):
    x = rng.normal(size=500)
    p = np.array([[0.2, 0.5, 0.8]])
    for statistic in S.Quantile(p), lambda x, axis: np.quantile(x, p, axis):
        result = limit(x, statistic, n_resamples=999, simultaneous=True, confidence_level=0.7)
        assert result.bootstrap_distribution.shape == (1, 3, 999)
        assert (
            result.confidence_interval.low.shape
            == result.bias.shape
            == result.acceleration.shape
            == (1, 3)
        )
        apart = result.interval(confidence_level=0.9, simultaneous=False)
        np.testing.assert_allclose(result.confidence_interval, apart.confidence_interval)


@pytest.mark.kernels
@pytest.mark.parametrize("n", [2, 17, 1000])
def test_rows_are_uniform_and_independent(n):
    rows = resamples(n, 200_000 // n)
    assert stats.chisquare(np.bincount(rows.ravel())).pvalue > 1e-3
    for a, b in (rows[:, :-1], rows[:, 1:]), (rows[:-1], rows[1:]):
        assert abs(np.corrcoef(a.ravel(), b.ravel())[0, 1]) < 4 / np.sqrt(a.size)


def test_windows_keep_the_multinomial_law():
    x = np.arange(100_000) < 12_345
    hits = (limit(x, np.mean, n_resamples=3000).bootstrap_distribution * len(x)).round()
    assert stats.kstest(hits, stats.binom(len(x), x.mean()).cdf).pvalue > 1e-3


def test_strata_keep_their_places():
    labels = np.array(list("abcab" * 8), object)
    rows = resamples(40, 50, strata=pd.Series(labels))
    assert (labels[rows] == labels).all()
    assert len(np.unique(rows)) == 40


def test_block_schemes():
    def starts_and_steps(block, n=23):
        rows = resamples(n, 3000, block_size=5, block=block)
        return rows[:, ::5], (np.diff(rows) % n == 1)

    for block, last_start in ("circular", 22), ("moving", 18):
        starts, steps = starts_and_steps(block)
        assert steps[:, np.arange(22) % 5 != 4].all()
        assert starts.max() == last_start
        assert stats.chisquare(np.bincount(starts.ravel())).pvalue > 1e-3
    assert set(starts_and_steps("nonoverlapping")[0][:, 0]) == {0, 5, 10, 15, 20}
    assert starts_and_steps("stationary")[1].mean() == pytest.approx(0.8 + 0.2 / 23, abs=0.005)


@pytest.mark.parametrize(
    "statistic", [np.mean, np.median, S.TVaR(0.9), stats.gmean, lambda x: x[0]]
)
@pytest.mark.filterwarnings("ignore::ogive.OgiveWarning")
def test_workers_and_progress_change_no_bit(statistic, rng):
    x = rng.lognormal(size=2000)
    results = [
        limit(x, statistic, n_resamples=999, method="basic", **options)
        for options in ({}, {"workers": 3}, {"progress": True}, {"workers": -1, "progress": True})
    ]
    assert all(result == results[0] for result in results)


@pytest.mark.parametrize("has_tqdm", [True, False])
def test_progress_is_shown(has_tqdm, capsys, monkeypatch):
    if not has_tqdm:
        monkeypatch.setitem(sys.modules, "tqdm.auto", None)
    limit(TWENTY, np.mean, n_resamples=999, progress=True)
    assert ("999/999" if has_tqdm else "999 of 999 resamples") in capsys.readouterr().err


@pytest.mark.parametrize("workers", [1, 2])
def test_a_callable_s_exception_arrives_intact(workers):
    error = KeyError("mine")

    def fails(x):
        if x[0] > 900:
            raise error
        return 0

    with pytest.raises(KeyError) as caught:
        og.bootstrap(np.arange(1000), fails, workers=workers)
    assert caught.value is error


def test_a_callable_may_change_its_argument():
    x = TWENTY.copy()
    limit(x, lambda x: x.sort() or x[3:-3].mean(), n_resamples=999)
    np.testing.assert_array_equal(x, TWENTY)


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("statistic", [np.mean, np.ptp])
def test_ctrl_c_stops_it(statistic, workers):
    with interrupted():
        og.bootstrap(np.arange(10**5), statistic, n_resamples=10**7, workers=workers)


def test_doubtful_results_warn_and_stay_usable():
    with pytest.warns(og.OgiveWarning, match="too few replicates in the tail"):
        assert og.bootstrap_interval(5, range(10), method="percentile").confidence_interval == (
            0,
            9,
        )
    with pytest.warns(og.OgiveWarning, match="infinite"):
        result = og.bootstrap_interval(
            50, [*range(1, 90), *[np.inf] * 10], method="percentile", confidence_level=0.9
        )
    assert result.confidence_interval == (5, np.inf)
    with pytest.warns(og.OgiveWarning, match="infinite"):
        assert not np.isnan(result.interval("normal").confidence_interval).any()


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"data": ([1, 2], [1, 2, 3]), "paired": True}, ValueError, r"paired samples .*\[2, 3\]"),
        ({"data": [1]}, ValueError, "too few rows"),
        ({"data": []}, ValueError, "no data"),
        ({"data": (1, 2, 3)}, TypeError, "data must be a sample or a tuple of samples"),
        ({"data": ["a", "b"]}, TypeError, "data must be real numbers"),
        ({"block_size": 4}, ValueError, "block_size must be at most the 3 rows of the data, got 4"),
        ({"block": "tapered"}, ValueError, "block must be one of"),
        ({"method": "abc"}, ValueError, "method must be one of .*'bca'.*got 'abc'"),
        ({"strata": [1, 2]}, ValueError, "strata must have one label for each of 3 rows"),
        ({"n_resamples": 1}, ValueError, "n_resamples must be"),
        ({"statistic": "mean"}, TypeError, "statistic must be"),
        ({"statistic": S.Mean}, TypeError, r"write Mean\(...\)"),
        ({"statistic": lambda x: np.nan}, ValueError, "statistic is undefined"),
        ({"statistic": lambda x: None}, TypeError, "the statistic's result must be real numbers"),
        ({"statistic": lambda x: np.unique(x)}, ValueError, "statistic must always give shape"),
        ({"statistic": lambda x, axis: x.mean()}, ValueError, "statistic has an axis parameter"),
    ],
)
def test_bad_arguments_are_named(arguments, error, message):
    with pytest.raises(error, match=message):
        og.bootstrap(**{"data": [1, 2, 4], "statistic": np.mean, "rng": 1} | arguments)
