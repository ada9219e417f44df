"""Exact quantiles and HeapSelect beside NumPy, Polars and R."""

import numpy as np
import peers
import polars as pl
import pytest
from workloads import PATTERNS

import ogive as og

N = 10_000_000


def evenly(count):
    return np.arange(1, count + 1) / (count + 1)


def test_one_quantile(race, lognormal):
    column = pl.Series(lognormal)
    rivals = {
        "np.quantile": (lambda: np.quantile(lognormal, 0.5), 6),
        "Polars": (lambda: column.quantile(0.5, "linear"), 2),
    }
    median = race("quantile, 1", lambda: og.quantile(lognormal, 0.5), rivals, per=N)
    assert median == pytest.approx(np.median(lognormal))


@pytest.mark.skipif(not peers.has_r(), reason="R is not installed")
def test_one_quantile_beside_r(race, lognormal):
    with peers.in_r(lognormal, "quantile(x, 0.5)") as ask:
        assert ask() == pytest.approx(np.median(lognormal))
        race(
            "quantile, 1, beside R",
            lambda: og.median(lognormal),
            {"R": (ask, None)},
            per=N,
            rounds=3,
        )


@pytest.mark.parametrize("count", [9, 99])
def test_several_quantiles(race, lognormal, count):
    rivals = {
        "np.quantile": (lambda: np.quantile(lognormal, evenly(count)), None),
        "np.sort": (lambda: np.sort(lognormal), 2),
    }
    race(
        f"quantile, {count}", lambda: og.quantile(lognormal, evenly(count)), rivals, per=N, rounds=3
    )


@pytest.mark.parametrize("count", [1, 99, 9999])
@pytest.mark.parametrize("pattern", PATTERNS)
def test_any_order(race, pattern, count):
    rng = np.random.default_rng(1)
    values = PATTERNS[pattern](rng, N)
    shuffled = rng.permutation(values)
    rivals = {"np.sort, shuffled": (lambda: np.sort(shuffled), 1 / 1.5)}
    p = evenly(count)
    race(f"quantile, {count}, {pattern}", lambda: og.quantile(values, p), rivals, per=N, rounds=3)


@pytest.mark.parametrize("dtype", ["float32", "int64", "int16"])
def test_other_dtypes(race, dtype):
    values = np.random.default_rng(1).normal(0, 5000, N).astype(dtype)
    rivals = {"np.quantile": (lambda: np.quantile(values, 0.5), None)}
    race(f"quantile, 1, {dtype}", lambda: og.quantile(values, 0.5), rivals, per=N, rounds=3)


def test_short_rows(race, lognormal):
    rows = lognormal.reshape(-1, 100)
    rivals = {"np.quantile": (lambda: np.quantile(rows, 0.5, axis=1), 3)}
    race("quantile, rows of 100", lambda: og.quantile(rows, 0.5, axis=1), rivals, per=N)


def test_nanquantile_of_short_rows(race, lognormal):
    rows = lognormal[:1_000_000].reshape(-1, 100).copy()
    rows[np.random.default_rng(1).random(rows.shape) < 0.05] = np.nan
    rivals = {"np.nanquantile": (lambda: np.nanquantile(rows, 0.9, axis=1), 30)}
    result = race(
        "ogive.numpy.nanquantile, rows of 100, 5% NaN",
        lambda: og.numpy.nanquantile(rows, 0.9, axis=1),
        rivals,
        per=rows.size,
        rounds=3,
    )
    assert result[:99] == pytest.approx(np.nanquantile(rows[:99], 0.9, axis=1))


def test_partition(race, lognormal):
    rivals = {"np.partition": (lambda: np.partition(lognormal, N // 2), 1)}
    race("partition", lambda: og.partition(lognormal, N // 2), rivals, per=N)


def test_small_calls(race, lognormal):
    samples = list(lognormal[:20_000].reshape(-1, 100))

    def each(quantile):
        return lambda: [quantile(sample, 0.3) for sample in samples]

    rivals = {"np.quantile": (each(np.quantile), 5)}
    race("quantile, one call on 100", each(og.quantile), rivals, per=len(samples), rounds=15)


@pytest.mark.parametrize("order", ["random", "ascending"])
def test_heap_select(race, lognormal, order):
    values = lognormal if order == "random" else np.sort(lognormal)
    if order == "random":
        rivals = {"np.max": (lambda: np.max(values), 1 / 1.25)}
    else:
        rivals = {"np.sort": (lambda: np.sort(values), 1)}
    race(f"HeapSelect(100).add, {order}", lambda: og.HeapSelect(100).add(values), rivals, per=N)
