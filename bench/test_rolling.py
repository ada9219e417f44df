"""`rolling_quantile` beside Polars, pandas and Bottleneck."""

import bottleneck as bn
import numpy as np
import pandas as pd
import polars as pl
import pytest
from workloads import PATTERNS

import ogive as og

N = 10_000_000
ORDERS = PATTERNS | {
    "random walk": lambda rng, n: rng.normal(size=n).cumsum(),
    # The median crosses every value that is not in the window, at each step.
    "two ends": lambda rng, n: (n - np.arange(n)) * (-1.0) ** np.arange(n),
    # The values differ only in bits that a sort key has no room for.
    "last bits": lambda rng, n: 1 + rng.integers(0, 2**16, n) * 2.0**-52,
}


def rivals_of(values, p, window, target):
    column = pl.Series(values)
    rivals = {"Polars": (lambda: column.rolling_quantile(p, "linear", window), target)}
    if p == 0.5:
        rivals["Bottleneck"] = (lambda: bn.move_median(values, window), target)
    return rivals


@pytest.mark.parametrize("p", [0.5, 0.99])
@pytest.mark.parametrize("window", [100, 1000, 10_000, 100_000])
def test_by_count(race, lognormal, window, p):
    rivals = rivals_of(lognormal, p, window, 2.5)
    rivals["pandas"] = (lambda: pd.Series(lognormal).rolling(window).quantile(p), None)
    work = f"rolling_quantile, {p}, window {window}"
    found = race(work, lambda: og.rolling_quantile(lognormal, p, window), rivals, per=N, rounds=2)
    assert found[-1] == og.quantile(lognormal[-window:], p)


@pytest.mark.parametrize("window", [101, 100_001])
@pytest.mark.parametrize("order", ORDERS)
def test_any_order(race, order, window):
    values = ORDERS[order](np.random.default_rng(1), N)
    rivals = rivals_of(values, 0.5, window, None)
    work = f"rolling_quantile, window {window}, {order}"
    found = race(work, lambda: og.rolling_quantile(values, 0.5, window), rivals, per=N, rounds=2)
    assert found[-1] == og.median(values[-window:])


@pytest.mark.parametrize("arrivals", ["steady", "bursts"])
def test_by_time(race, lognormal, arrivals):
    rng = np.random.default_rng(2)
    gaps = (
        rng.exponential(1e6, N) if arrivals == "steady" else rng.pareto(0.7, N).clip(0, 1e7) * 1e3
    )
    times, span = gaps.astype(np.int64).cumsum().astype("M8[ns]"), pd.Timedelta("1s")
    column, by, series = pl.Series(lognormal), pl.Series(times), pd.Series(lognormal, times)
    rivals = {
        "Polars": (
            lambda: column.rolling_quantile_by(by, "1s", quantile=0.5, interpolation="linear"),
            None,
        ),
        "pandas": (lambda: series.rolling(span).quantile(0.5), None),
    }
    work = f"rolling_quantile, by time, {arrivals}"
    found = race(
        work,
        lambda: og.rolling_quantile(lognormal, 0.5, span, times=times),
        rivals,
        per=N,
        rounds=2,
    )
    assert found[-1] == og.median(lognormal[times > times[-1] - span.to_numpy()])
