import copy
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from support import MINUTES, filled, interrupted, resealed
from workloads import PATTERNS

import ogive as og

both_ends = pytest.mark.parametrize("largest", [True, False])


def heap_of(values, m, **settings):
    return filled(values, og.HeapSelect, m=m, **settings)


def extremes(values, m, largest):
    return np.sort(values)[:: -1 if largest else 1][:m]


def test_worked_values():
    heap = heap_of(MINUTES, 5)
    assert heap.values.tolist() == [heap.report(k) for k in range(5)] == [62, 62, 56, 56, 55]


@pytest.mark.kernels
@both_ends
@pytest.mark.parametrize("dtype", ["f8", "f4", "i8"])
@pytest.mark.parametrize("pattern", PATTERNS)
def test_it_agrees_with_a_sort(pattern, dtype, largest, rng):
    for n, m in (0, 3), (1, 1), (50, 100), (777, 1), (20_001, 100), (20_001, 3000):
        x = PATTERNS[pattern](rng, n).astype(dtype)
        heap = heap_of(x, m, largest=largest)
        np.testing.assert_array_equal(heap.values, extremes(x, m, largest))
        assert heap.count == n


@pytest.mark.kernels
@both_ends
@pytest.mark.parametrize("first", [0.1, -0.1, 1e300, -1e300, 1e-60, np.inf, -np.inf])
def test_a_float64_threshold_is_right_for_float32_values(first, largest):
    later = np.array([0.1, -0.1, 0, np.inf, -np.inf, 3.4028235e38, -3.4028235e38], np.float32)
    for value in later:
        heap = heap_of(np.full(200, first), 1, largest=largest)
        heap.add(np.full(100, value))
        assert heap.report(0) == (max if largest else min)(first, float(value))


@both_ends
def test_cuts_reports_merges_and_storage_change_no_bit(largest, rng, tmp_path):
    x = rng.normal(size=30_000).round(1)
    heap = og.HeapSelect(700, largest=largest)
    for i, part in enumerate(np.array_split(x, 40)):
        if i % 3 == 0:
            heap.merge(heap_of(part, 700 + i, largest=largest))
        else:
            for values in part.tolist() if i % 3 == 1 else [part]:
                heap.add(values)
        heap.values[:] = 0
        assert heap.report(0) == extremes(x[: heap.count], 1, largest)
        heap = pickle.loads(pickle.dumps(heap)) if i % 2 else copy.copy(heap)
    heap.save(tmp_path / "heap")
    assert (
        og.HeapSelect.load(tmp_path / "heap").to_bytes()
        == heap_of(x, 700, largest=largest).to_bytes()
    )


def test_a_merge_that_would_be_wrong_is_refused():
    heap = heap_of([1, 2], 3)
    with pytest.raises(ValueError, match="other must have the same value of largest"):
        heap.merge(og.HeapSelect(3, largest=False))
    with pytest.raises(ValueError, match="other must have an m of at least 3"):
        heap.merge(heap_of([7, 8, 9], 2))
    heap.merge(heap_of([8, 9], 2))
    heap.merge(heap)
    assert (heap.values.tolist(), heap.count) == ([9, 9, 8], 8)


@pytest.mark.kernels
@pytest.mark.parametrize("n", [10, 50_000, 3_000_000])
def test_nan_is_refused_or_omitted(n):
    x = np.arange(n, dtype=float)
    x[-2] = np.nan
    heap = heap_of([-1, -2], 3)
    with pytest.raises(ValueError, match="NaN"):
        heap.add(x)
    heap.add(-3)
    assert heap.to_bytes() == heap_of([-1, -2, -3], 3).to_bytes()
    heap = heap_of(x, 2, largest=False, nan_policy="omit")
    assert (heap.count, heap.n_omitted, heap.values.tolist()) == (n - 1, 1, [0, 1])


def test_ctrl_c_leaves_it_as_it_was():
    heap = heap_of([1], 3)
    with interrupted():
        heap.add(np.broadcast_to(2.0, 10**12))
    assert (heap.count, heap.values.tolist()) == (1, [1])


def test_threads_lose_nothing():
    heap = og.HeapSelect(5)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(heap.add, np.split(np.arange(400_000.0), 100)))
    assert (heap.count, heap.report(4)) == (400_000, 399_995)


def test_impossible_bytes_are_refused():
    data = heap_of([1, 2, 3], 2).to_bytes()
    with pytest.raises(ValueError, match="a value is NaN"):
        og.HeapSelect.from_bytes(resealed(data[:-12] + np.float64("nan").tobytes() + data[-4:]))
    with pytest.raises(ValueError, match="the count and the values disagree"):
        og.HeapSelect.from_bytes(resealed(data[:21] + b"\x01" + data[22:]))
    with pytest.raises(ValueError, match="expected IQAgent, found HeapSelect"):
        og.IQAgent.from_bytes(data)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: og.HeapSelect(0), ValueError, "m must be an integer from 1"),
        (lambda: og.HeapSelect(2, largest="no"), TypeError, "largest must be True or False"),
        (lambda: og.HeapSelect(2).report(0), ValueError, "no data"),
        (
            lambda: heap_of([1, 2], 5).report(2),
            ValueError,
            "k must be an integer from 0 to 1, got 2",
        ),
        (lambda: heap_of([1, 2], 5).report(-1), ValueError, "k must be"),
    ],
)
def test_bad_arguments_are_named(call, error, message):
    with pytest.raises(error, match=message):
        call()
