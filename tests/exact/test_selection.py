"""The selection engine, through `select` and `partition`: every path, against a sort."""

import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from support import interrupted, python
from workloads import HARD, PATTERNS

import ogive as og

ENGINE_TYPES = ["f8", "f4", "i8", "i4"]


def assert_partitioned(result, x, ks, axis=-1):
    ordered = np.sort(x, axis)
    assert result.dtype == x.dtype
    np.testing.assert_array_equal(np.sort(result, axis), ordered)
    result, ordered = np.moveaxis(result, axis, 0), np.moveaxis(ordered, axis, 0)
    for k in ks:
        np.testing.assert_array_equal(result[k], ordered[k])
        assert not (result[:k] > result[k]).any()
        assert not (result[k:] < result[k]).any()


@pytest.mark.kernels
@pytest.mark.parametrize("dtype", ENGINE_TYPES)
@pytest.mark.parametrize("pattern", PATTERNS)
def test_every_length_to_1023(pattern, dtype, rng):
    for n in range(1, 1024):
        x = PATTERNS[pattern](rng, n).astype(dtype)
        ordered = np.sort(x)
        few = rng.integers(-n, n, 3)
        assert np.array_equal(og.select(x, np.arange(n)), ordered)
        assert np.array_equal(og.select(x, few), ordered[few])
        k = few[0] % n
        parted = og.partition(x, k)
        assert parted[: k + 1].max() == parted[k] == parted[k:].min() == ordered[k]
        assert np.array_equal(np.sort(parted), ordered)


@pytest.mark.kernels
@pytest.mark.parametrize("dtype", ENGINE_TYPES)
@pytest.mark.parametrize("pattern", PATTERNS)
def test_long_rows_on_every_path(pattern, dtype, rng):
    n = 300_007
    x = PATTERNS[pattern](rng, n).astype(dtype)
    ordered = np.sort(x)
    middle = n // 2 + np.arange(-2000, 2000, 333)
    for k in 0, 7, n // 5, -2, -1, middle, rng.integers(0, n, 40), rng.integers(0, n, 5000):
        for workers in 1, 3:
            np.testing.assert_array_equal(og.select(x, k, workers=workers), ordered[k])
    ks = [0, n // 3, n // 3 + 1, n - 5]
    assert_partitioned(og.partition(x, ks), x, ks)


@pytest.mark.kernels
@pytest.mark.parametrize("name", HARD)
def test_hard_distributions_with_infinities(name, rng):
    x = HARD[name](rng, 280_000)
    x[rng.integers(0, len(x), 3000)] = [np.inf, -np.inf] * 1500
    ordered = np.sort(x)
    for k in 100, -1000, len(x) // 2, np.arange(0, len(x), 9001):
        np.testing.assert_array_equal(og.select(x, k), ordered[k])


@pytest.mark.kernels
def test_a_sample_that_misleads_costs_only_time(rng):
    # Among so many NaNs the sample holds a few numbers, and misjudges both their count and a rank.
    for _ in range(30):
        x = np.where(rng.random(20_000) < 0.1, rng.normal(size=20_000), np.nan)
        ordered = np.sort(x[~np.isnan(x)])
        for k in len(ordered) - 1, -len(ordered), 1500:
            assert og.select(x, k, nan_policy="omit") == ordered[k]


@pytest.mark.parametrize("dtype", ["i8", "u8", "g", ">u8"])
def test_wide_values_stay_exact(dtype):
    base = np.array(2**53 if np.dtype(dtype).kind != "u" else 2**64 - 9, dtype)
    x = (base + np.array([3, 1, 5], dtype)).astype(dtype)
    assert og.select(x, 0) == x[1]
    assert og.median(x, method=1) == og.median(x, weights=[1, 1, 1]) == x[0]
    np.testing.assert_array_equal(og.partition(x, 1), np.sort(x))


def test_every_float16_is_read_right():
    x = np.arange(65536, dtype=np.uint16).view(np.float16)
    numbers = x[~np.isnan(x)]
    picked = og.select(x, np.arange(len(numbers)), nan_policy="omit")
    np.testing.assert_array_equal(picked, np.sort(numbers.astype(float)))


def test_select_has_numpy_s_shapes(rng):
    x = rng.integers(0, 99, (4, 5, 6), dtype=np.uint8)
    assert type(og.select(x, 3)) is np.uint8
    np.testing.assert_array_equal(og.select(x, [0, -1], (0, 2)), [x.min((0, 2)), x.max((0, 2))])
    assert og.select(x, [[1, 2]], 1, keepdims=True).shape == (1, 2, 4, 1, 6)


@pytest.mark.parametrize("dtype", ["f8", "u1", "?", "f2"])
@pytest.mark.parametrize("axis", [0, 1, -1])
def test_partition_along_any_axis(axis, dtype, rng):
    x = rng.integers(0, 9, (7, 40, 300)).astype(dtype)
    assert_partitioned(og.partition(x, [5, 1, -1], axis, workers=2), x, [5, 1, -1], axis)
    assert_partitioned(og.partition(x.T, 1000, None), x.ravel(), [1000])


def test_partition_puts_nan_last():
    x = np.array([3, np.nan, 1, np.nan, 2, 0])
    for k in range(-6, 6):
        result = og.partition(x, k, nan_policy="propagate")
        assert_partitioned(result, x, [k])
        assert np.isnan(result[4:]).all()
    assert og.partition(x, -2, nan_policy="omit")[2:4].tolist() == [2, 3]
    with pytest.raises(ValueError, match="NaN"):
        og.partition(x, 0)


@pytest.mark.parametrize("shape", [(1, 400_000), (3, 100_000), (5000, 70)])
def test_workers_change_no_bit(shape, rng):
    x = rng.normal(size=shape).round(1)  # with zeros of both signs
    for call in (
        lambda **options: og.median(x, 1, **options),
        lambda **options: og.quantile(x, [0.1, 0.5], 1, **options),
        lambda **options: og.partition(x, 30, **options),
    ):
        assert call().tobytes() == call(workers=4).tobytes() == call(workers=-1).tobytes()


def test_workers_report_the_first_error():
    x = np.ones((9000, 100))
    x[[4000, 8000, 8999]] = np.nan
    with pytest.raises(ValueError, match="slice 4000"):
        og.median(x, 1, nan_policy="omit", workers=8)


@pytest.mark.parametrize("function", [og.select, og.partition])
@pytest.mark.parametrize(
    ("k", "error", "message"),
    [
        (3, ValueError, "k must be from -3 to 2 for 3 values, got 3"),
        ([0, -4], ValueError, "k must be from -3 to 2 for 3 values, got -4"),
        (2, ValueError, "k must be from -2 to 1 for 2 values, got 2"),
        (-(2**63), ValueError, "k must be from"),
        (2**63, ValueError, "k must be less than the number of values"),
        (10**30, ValueError, "k must be less than the number of values"),
        (0.5, TypeError, "k must be an integer"),
        (True, TypeError, "k must be an integer"),
    ],
)
def test_a_bad_rank_is_named(function, k, error, message):
    with pytest.raises(error, match=message):
        function([1, np.nan, 3], k, nan_policy="omit")


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize(
    ("shape", "axis"), [((10**12,), None), ((10**6, 1000), 1), ((9, 10**11), 1)]
)
def test_ctrl_c_stops_a_long_call(shape, axis, workers):
    with interrupted():
        og.median(np.broadcast_to(1.0, shape), axis, workers=workers)


@pytest.mark.kernels
def test_an_array_that_is_being_written_does_no_harm(rng):
    x = rng.normal(size=300_000)
    done = threading.Event()

    def scribble():
        while not done.is_set():
            for value in np.nan, -9.0, 0.0, 9.0:
                x[1::2] = value

    with ThreadPoolExecutor(1) as pool:
        pool.submit(scribble)
        try:
            for _ in range(25):
                results = [
                    og.median(x, nan_policy="omit"),
                    og.quantile(x, [0.1, 0.6, 0.7], nan_policy="omit"),
                    og.median(x.reshape(-1, 100), 1, nan_policy="omit"),
                    og.partition(x, [9, 99_999], nan_policy="omit")[:150_000],
                ]
                assert all(abs(result).max() <= 9 for result in results)
        finally:
            done.set()


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak memory in Linux's unit")
@pytest.mark.parametrize(
    "values", ["rng.random(n)", "rng.integers(3, size=n)", "rng.random(2 * n)[::2]"]
)
@pytest.mark.unsanitized
def test_one_quantile_needs_no_copy(values):
    run = python(
        "import resource\n"
        "peak = lambda: resource.getrusage(resource.RUSAGE_SELF).ru_maxrss\n"
        f"rng, n = np.random.default_rng(0), 10**7; x = {values}\n"
        "start = peak(); og.median(x); print((peak() - start) * 1024 / x.nbytes)"
    )
    assert float(run.stdout) < 0.1
