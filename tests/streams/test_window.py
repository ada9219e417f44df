import copy
import datetime as dt
import pickle

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import workloads
from support import GRID, covers, filled, interrupted

import ogive as og

START = dt.datetime(2026, 3, 29, 0, 59)
MOMENTS = [START + dt.timedelta(seconds=s) for s in (0, 5.999999, 6, 65.999999, 66)]


@pytest.mark.parametrize(
    ("length", "panes"), [(1, 10), (7, 10), (19, 10), (100, 10), (103, 4), (50, 1)]
)
def test_it_holds_the_last_values_and_less_than_a_pane_more(length, panes):
    window = og.WindowAgent(length, panes=panes)
    for i in range(400):
        window.add(float(i))
        assert min(i + 1, length) <= window.count < length + length / panes
        kept = np.arange(i + 1 - window.count, i + 1)
        np.testing.assert_array_equal(window.quantile([0, 0.3, 1]), og.quantile(kept, [0, 0.3, 1]))


@pytest.mark.parametrize(("length", "panes"), [(60, 10), (100, 7), (2.5, 4)])
@pytest.mark.parametrize("origin", [-500, 0, 1_800_000_000])
def test_it_holds_the_last_times_and_less_than_a_pane_more(length, panes, origin, rng):
    times = origin + np.arange(600) + rng.integers(-150, 1, 600) * (rng.random(600) < 0.3)
    window = og.WindowAgent(length, panes=panes)
    for end in range(7, 600, 7):
        window.add(times[end - 7 : end], times[end - 7 : end])
        seen = times[:end]
        assert window.min > seen.max() - length - length / panes
        assert window.count == np.sum(seen >= window.min) >= np.sum(seen >= seen.max() - length)
    behind = np.maximum.accumulate(seen) - seen
    assert 0 < np.sum(behind >= length + length / panes) <= window.n_late <= np.sum(behind > length)


def test_whole_times_are_exact_beyond_float64():
    window = og.WindowAgent(10_000)
    window.add([1, 2, 3], 10**18 + np.array([999, 1000, 11_000]))
    assert window.min == 2


@pytest.mark.parametrize(
    "length", [dt.timedelta(minutes=1), np.timedelta64(1, "m"), pd.Timedelta("60s")]
)
@pytest.mark.parametrize(
    "form",
    [
        list,
        iter,
        lambda t: np.array(t, "M8[us]"),
        pd.Series,
        lambda t: pd.DatetimeIndex(t, tz="UTC").tz_convert("Europe/Paris"),
        lambda t: [
            x.replace(tzinfo=dt.timezone.utc).astimezone(dt.timezone(dt.timedelta(hours=2)))
            for x in t
        ],
        pl.Series,
        lambda t: pl.Series(t).dt.replace_time_zone("UTC").dt.convert_time_zone("Asia/Tokyo"),
        lambda t: pa.chunked_array([t[:2], t[2:]]),
    ],
)
def test_datetimes_come_in_any_form(length, form):
    window = og.WindowAgent(length)
    window.add(range(5), form(MOMENTS))
    assert (window.min, window.count) == (2, 3)
    window.add(9.0, pd.Timestamp(START))
    window.advance(START + dt.timedelta(seconds=126))
    assert (window.count, window.n_late, window.max) == (1, 1, 4)


def test_a_long_window_is_accurate_after_a_change(rng):
    x = np.r_[rng.normal(100, 1, 500_000), rng.lognormal(size=1_150_000)]
    window = filled(x, og.WindowAgent, length=10**6)
    kept = np.sort(x[-window.count :])
    assert workloads.rank_error(kept, workloads.SCORED, window.quantile(workloads.SCORED)) < 0.5
    low, high = window.bounds(GRID)
    assert np.all((low <= og.quantile(kept, GRID)) & (og.quantile(kept, GRID) <= high))
    assert covers(window.interval(0.5), 1)
    assert window.expected_shortfall(0) == pytest.approx(kept.mean(), rel=1e-3)
    assert (window.total_weight, window.cdf(window.max)) == (len(kept), 1)


@pytest.mark.parametrize("timed", [False, True])
def test_cuts_queries_and_storage_change_no_answer(timed, rng):
    x = np.where(rng.random(60_000) < 0.01, np.nan, rng.normal(size=60_000))
    t = np.arange(60_000) - rng.exponential(5000, 60_000)
    whole, cut = (og.WindowAgent(20_000, size=30, nan_policy="omit") for _ in range(2))
    whole.add(x, t if timed else None)
    for part in np.split(np.arange(60_000), np.sort(rng.integers(9, 60_000, 30))):
        cut.add(x[part], t[part] if timed else None)
        cut.quantile(0.5)
        cut = pickle.loads(pickle.dumps(copy.copy(cut))) if len(part) % 2 else cut
    assert cut.to_bytes() == whole.to_bytes()
    np.testing.assert_array_equal(cut.quantile(GRID), whole.quantile(GRID))
    assert whole.n_omitted == np.isnan(x).sum()


def test_windows_of_time_merge_pane_by_pane():
    first, second = og.WindowAgent(10), og.WindowAgent(10)
    first.add([1, 2, 3], [0, 5, 9])
    second.add([4, 5], [6, 14])
    first.merge(second)
    assert (first.count, first.min, second.count) == (4, 2, 2)
    for other in og.WindowAgent(11), filled([1], og.WindowAgent, length=10):
        with pytest.raises(ValueError, match="only windows of time, with the same length"):
            first.merge(other)


def test_a_window_can_fall_empty():
    window = og.WindowAgent(10)
    window.add(1, 0)
    window.advance(99)
    with pytest.raises(ValueError, match="no data"):
        window.quantile(0.5)


@pytest.mark.parametrize(
    ("values", "times", "error", "cause"),
    [
        ([1], None, ValueError, "needs times"),
        ([1, np.nan], [500, 501], ValueError, "nan_policy"),
        ([1, 2], [500, np.nan], ValueError, "missing entry"),
        ([1, 2], [500, np.inf], ValueError, "times must be finite"),
        ([1, 2], [500], ValueError, "times must have one entry for each"),
        (1.0, np.nan, ValueError, "missing entry"),
        (1.0, np.inf, ValueError, "times must be finite"),
        (1.0, np.float64(1e308), ValueError, "times must be finite"),
        (np.nan, 500.0, ValueError, "nan_policy"),
        ([1], [START], TypeError, "give length as a timedelta"),
    ],
)
def test_bad_input_leaves_it_as_it_was(values, times, error, cause):
    window = og.WindowAgent(10)
    window.add([5, 6], 3)
    before = window.to_bytes()
    with pytest.raises(error, match=cause):
        window.add(values, times)
    assert window.to_bytes() == before


@pytest.mark.parametrize(("length", "panes"), [(1, 10), (0.3, 3), (7, 4)])
@pytest.mark.parametrize("origin", [-3, 1.7e9])
def test_one_float_at_a_time_joins_the_pane_that_an_array_would(length, panes, origin):
    alone, in_arrays = (og.WindowAgent(length, panes=panes) for _ in range(2))
    for i, time in enumerate(origin + np.arange(100) / 10):  # on the panes' edges
        alone.add(float(i) if i % 3 else i, time if i % 2 else float(time))
        in_arrays.add([i], [time])
        assert alone.to_bytes() == in_arrays.to_bytes()


def test_the_clock_must_suit_the_length():
    with pytest.raises(ValueError, match="takes no times"):
        filled([1], og.WindowAgent, length=10).add(1, 1)
    with pytest.raises(ValueError, match="must be whole"):
        og.WindowAgent(2.5).add(1)
    for number in int, float:
        with pytest.raises(TypeError, match="times must be datetimes"):
            og.WindowAgent(dt.timedelta(1)).add(number(1), number(5))
    with pytest.raises(ValueError, match="missing entry"):
        og.WindowAgent(dt.timedelta(1)).add([1, 2], [START, None])
    for length in 0, dt.timedelta(-1), np.timedelta64(1, "M"):
        with pytest.raises(ValueError, match="length must be"):
            og.WindowAgent(length)


def test_ctrl_c_leaves_it_as_it_was():
    window = filled([1, 2], og.WindowAgent, length=10)
    with interrupted():
        window.add(np.broadcast_to(7.0, 10**11))
    assert window.max == 2


@pytest.mark.parametrize("n", [50, 15_000, 70_000])
def test_a_late_nan_leaves_a_window_of_values_as_it_was(n, rng):
    window = og.WindowAgent(9000, size=30)
    window.add(rng.normal(size=10_000))
    before = window.to_bytes()
    with pytest.raises(ValueError, match="nan_policy"):
        window.add(np.r_[rng.normal(size=n), np.nan, 1])
    assert window.to_bytes() == before
