"""`rolling_quantile` against pandas, and against `quantile` window by window."""

import datetime

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view
from numpy.testing import assert_allclose, assert_array_equal
from support import interrupted

import ogive as og
from ogive._arguments.checks import QUANTILE_METHODS

SERIES = {
    "steady": lambda rng, n: rng.normal(size=n),
    "ties": lambda rng, n: rng.integers(-2, 3, n) * rng.choice([-1.0, 1.0], n),
    "walk": lambda rng, n: rng.normal(size=n).cumsum(),
    "steps": lambda rng, n: rng.normal(size=n) + np.arange(n) // 700 % 2 * 3,
    "last bits": lambda rng, n: 1 + rng.integers(0, 5000, n) * 2.0**-52,
    "two ends": lambda rng, n: np.arange(n) * (-1.0) ** np.arange(n),
    "every seventh": lambda rng, n: rng.normal(size=n) + 50 * (np.arange(n) % 7 == 0),
}


def draw(rng):
    n = int(rng.choice([1, 2, 9, 300, 3000]))
    a = SERIES[rng.choice(list(SERIES))](rng, n)
    a[rng.random(n) < rng.choice([0, 0.02, 0.5, 1], p=[0.4, 0.3, 0.25, 0.05])] = np.nan
    return a, rng.choice([0, 0.01, 0.5, 0.99, 1, rng.random()]), bool(rng.integers(2))


def test_counts_agree_with_pandas():
    pd = pytest.importorskip("pandas")
    rng = np.random.default_rng(1)
    for _ in range(600):
        a, p, center = draw(rng)
        window = int(rng.choice([1, 2, 3, 10, 64, 101, 500, 7000]))
        least = rng.choice([None, 0, 1, int(rng.integers(window + 1))])
        options = {"min_periods": least, "center": center}
        expected = pd.Series(a).rolling(window, **options).quantile(p)
        found = og.rolling_quantile(a, p, window, nan_policy="omit", **options)
        assert_allclose(found, expected, rtol=1e-11, atol=1e-8)


def test_durations_agree_with_pandas():
    pd = pytest.importorskip("pandas")
    rng = np.random.default_rng(2)
    for _ in range(400):
        a, p, center = draw(rng)
        gaps = rng.integers(0, 3, a.size) * (rng.random(a.size) < rng.choice([0.01, 0.5, 1]))
        ticks = np.cumsum(gaps + 900 * (rng.random(a.size) < 0.003)) - 50
        window = int(rng.choice([1, 2, 3, 10, 101, 500, 10**6]))
        options = {"min_periods": rng.choice([None, 0, 5]), "center": center}
        dates, span = pd.to_datetime(ticks, unit="ns"), pd.Timedelta(window, "ns")
        expected = pd.Series(a, dates).rolling(span, **options).quantile(p)
        for times, length in (dates, span), (ticks, window), (ticks / 4, window / 4):
            found = og.rolling_quantile(a, p, length, times=times, nan_policy="omit", **options)
            assert_allclose(found, expected, rtol=1e-11, atol=1e-8)


@pytest.mark.parametrize("series", SERIES)
@pytest.mark.parametrize("window", [4, 90, 600])
def test_each_window_has_the_bits_of_quantile(series, window):
    rng = np.random.default_rng(window)
    a = SERIES[series](rng, 3000)
    a[rng.integers(0, a.size, 30)] = rng.choice([-np.inf, np.inf, 1e308, -1e308, 5e-324], 30)
    for method in QUANTILE_METHODS:
        p = rng.choice([0, 0.01, 0.28, 0.5, 0.99, 1], rng.integers(1, 3))
        expected = og.quantile(sliding_window_view(a, window), p, axis=1, method=method)
        found = og.rolling_quantile(a, p, window, method=method)
        assert found[:, window - 1 :].tobytes() == expected.tobytes()


@pytest.mark.parametrize("series", SERIES)
def test_long_windows_on_any_number_of_workers(series):
    a = SERIES[series](np.random.default_rng(3), 400_000)
    for options in {}, {"times": np.arange(a.size)}:
        found = og.rolling_quantile(a, 0.7, 70_000, **options)
        assert_array_equal(og.rolling_quantile(a, 0.7, 70_000, workers=3, **options), found)
        for end in range(70_000, a.size + 1, 30_000):
            assert found[end - 1] == og.quantile(a[end - 70_000 : end], 0.7)


@pytest.mark.parametrize("dtype", ["f2", "f4", ">f8", "g", "i1", "i8", "u8", "?"])
@pytest.mark.parametrize("axis", [0, 1, -1])
def test_any_axis_and_dtype(dtype, axis):
    a = np.random.default_rng(4).integers(0, 9, (5, 12, 7)).astype(dtype)[:, ::-2]
    p = [[0.2], [0.9]]
    found = og.rolling_quantile(a, p, 3, axis=axis, min_periods=1)
    assert (found.shape, found.dtype) == ((2, 1, *a.shape), np.float64)
    for i in range(a.shape[axis]):
        expected = og.quantile(a.take(range(max(i - 2, 0), i + 1), axis), p, axis)
        assert_array_equal(found.take(i, 2 + axis % 3), expected)


def test_nan_policies():
    a = [1, None, 3, 5, 7]
    with pytest.raises(ValueError, match='nan_policy="omit"'):
        og.rolling_quantile(a, 0.5, 2)
    for policy, expected in ("omit", [1, 1, 3, 4, 6]), ("propagate", [1, np.nan, np.nan, 4, 6]):
        assert_array_equal(
            og.rolling_quantile(a, 0.5, 2, min_periods=1, nan_policy=policy), expected
        )


def test_extreme_times_and_windows():
    def least(window, **options):
        return og.rolling_quantile([1, 2, 3], 0, window, min_periods=1, **options).tolist()

    assert least(10**30) == least(10**30, center=True) == [1, 1, 1]
    assert least(2**63, times=np.array([-(2**63), -1, 2**63 - 1])) == [1, 1, 3]
    assert least(2, times=np.array([2**63 - 1, 2**63, 2**63 + 1], np.uint64)) == [1, 1, 2]
    assert least(1.5, times=[0, 1, 3]) == [1, 1, 3]
    assert least(1e300, times=[0, 1, 3]) == [1, 1, 1]
    days = [datetime.date(2024, 1, day) for day in (1, 2, 3)]
    assert least(datetime.timedelta(days=2), times=days) == [1, 1, 2]


SECOND = np.timedelta64(1, "s")


@pytest.mark.parametrize(
    ("window", "options", "error", "message"),
    [
        (0, {}, ValueError, "window must be .* at least 1, got 0"),
        (0, {"times": [1, 2, 3]}, ValueError, "window must be .* above 0"),
        (0 * SECOND, {"times": np.arange(3) * SECOND}, ValueError, "window must be a fixed span"),
        (2.5, {}, TypeError, "window must be an integer"),
        ("5min", {}, TypeError, "pandas.Timedelta"),
        (SECOND, {}, TypeError, "pass times"),
        (SECOND, {"times": [1, 2, 3]}, TypeError, "window is a timedelta"),
        (2, {"times": np.arange(3) * SECOND}, TypeError, "give window as a timedelta"),
        (2, {"times": [1, 3, 2]}, ValueError, r"times\[2\] is earlier than times\[1\]"),
        (2, {"times": [1, 2]}, ValueError, "times must have one entry for each value"),
        (2, {"times": [1, np.nan, 2]}, ValueError, "times holds a missing entry"),
        (2, {"times": [1, 2, np.inf]}, ValueError, "times must be finite"),
        (2, {"min_periods": 3}, ValueError, "min_periods must be an integer from 0 to 2"),
        (2, {"axis": 1}, ValueError, "axis must be"),
    ],
)
def test_bad_arguments_are_named(window, options, error, message):
    with pytest.raises(error, match=message):
        og.rolling_quantile([1, 2, 3], 0.5, window, **options)


def test_no_data():
    with pytest.raises(ValueError, match="no data"):
        og.rolling_quantile([], 0.5, 2)
    with pytest.raises(ValueError, match="a must have an axis"):
        og.rolling_quantile(1.0, 0.5, 2)
    assert og.rolling_quantile([1, 2], [], 2).shape == (0, 2)


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize(("shape", "window"), [(10**8, 5), (10**8, 10**6), ((10**7, 10), 3)])
def test_ctrl_c_stops_a_long_call(shape, window, workers):
    with interrupted():
        og.rolling_quantile(np.broadcast_to(1.0, shape), 0.5, window, workers=workers)
