import itertools
import shutil
import subprocess

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import stats
from support import GRID, KNOWN_FAULTS, LARGEST, METHODS, MINUTES, never_decreases, require_numpy_s

import ogive as og

PICKING = {"inverted_cdf", "closest_observation", "lower", "higher", "nearest"}
DTYPES = [
    "f2",
    "f4",
    "f8",
    "g",
    "i1",
    "i2",
    "i4",
    "i8",
    "u1",
    "u2",
    "u4",
    "u8",
    "?",
    ">f8",
    ">f2",
    ">i2",
    ">u8",
]


def safe_probabilities(rng):
    """Those whose products floating point gets right, so that NumPy's rank is the true one."""
    return np.r_[np.arange(17) / 16, rng.random(8)]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("dtype", DTYPES)
def test_every_method_and_dtype_agrees_with_numpy(method, dtype, rng):
    require_numpy_s(method)
    p = safe_probabilities(rng)
    for n in 1, 2, 3, 16, 17, 500:
        x = rng.uniform(0 if "u" in dtype else -120, 120, n).astype(dtype)
        result = og.quantile(x, p, method=method)
        assert result.dtype == (x.dtype.newbyteorder("=") if method in PICKING else np.float64)
        np.testing.assert_allclose(
            result.astype(float), np.quantile(x.astype(float), p, method=method), rtol=0, atol=1e-11
        )


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
def test_the_nine_types_agree_with_r(rng):
    p = safe_probabilities(rng)
    x_in_r, p_in_r = (f"c({','.join(map(repr, array.tolist()))})" for array in (MINUTES, p))
    script = f"for (t in 1:9) writeLines(sprintf('%.17g', quantile({x_in_r}, {p_in_r}, type=t)))"
    lines = subprocess.check_output(["Rscript", "-e", script], text=True).splitlines()
    ours = [og.quantile(MINUTES, p, method=number) for number in range(1, 10)]
    np.testing.assert_allclose(ours, np.loadtxt(lines).reshape(9, -1), rtol=1e-13)


LAYOUTS = {
    "c": lambda x: x,
    "fortran": np.asfortranarray,
    "sliced": lambda x: x[::-1, 1::2, :, ::3],
    "transposed": lambda x: x.transpose(2, 0, 3, 1),
    "broadcast": lambda x: np.broadcast_to(x[0, :, :, :1], x.shape),
    "misaligned": lambda x: np.frombuffer(b"\0" + x.tobytes(), offset=1).reshape(x.shape),
}
AXES = [None, 0, 1, -1, -2, (0, 1), (3, 0), (1, 3), (0, 1, 3), (0, 1, 2, 3)]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_and_axis_agrees_with_numpy(layout, rng):
    x = LAYOUTS[layout](rng.normal(size=(5, 8, 1, 40)))
    before = x.copy()
    for axis, keepdims, p in itertools.product(AXES, [False, True], [0.3, [[0.9, 0], [0.3, 0.3]]]):
        result = og.quantile(x, p, axis, keepdims=keepdims)
        expected = np.quantile(x, p, axis, keepdims=keepdims)
        assert (type(result), result.shape) == (type(expected), expected.shape)
        np.testing.assert_allclose(result, expected, atol=1e-14)
    np.testing.assert_array_equal(x, before)


def test_degenerate_shapes():
    assert og.quantile(3, 0.5) == 3
    assert og.quantile([1, 2], []).shape == (0,)
    assert og.quantile(np.empty((0, 5)), [0.1, 0.2], axis=1).shape == (2, 0)
    np.testing.assert_array_equal(og.median([[1, 2]], axis=()), [[1, 2]])


@pytest.mark.parametrize("form", [list, iter, pd.Series, pl.Series, pa.array])
def test_columns_and_iterables(form):
    assert og.median(form([1.0, 2.0, 10.0])) == 2
    assert og.median(form([1.0, None, 2.0]), nan_policy="omit") == 1.5


def test_a_masked_entry_is_nan():
    x = np.ma.array([[1, 50, 3], [4, 5, 6]], mask=[[0, 1, 0], [0, 0, 0]])
    np.testing.assert_array_equal(og.median(x, 1, nan_policy="omit"), [2, 5])
    np.testing.assert_array_equal(og.median(list(x), 1, nan_policy="propagate"), [np.nan, 5])


@pytest.mark.kernels
@pytest.mark.parametrize("dtype", ["f2", "f4", "f8", "g"])
@pytest.mark.parametrize("shape", [(40, 30), (3, 20_000), (2, 300_000)])
def test_nan_policies(dtype, shape, rng):
    x = rng.normal(size=shape).astype(dtype)
    x[1:][rng.random(x[1:].shape) < 0.2] = np.nan
    x[1, 0] = np.nan
    for p, method in (0.5, "linear"), ([0.125, 0.5, 1], "lower"):
        for policy, reference in ("omit", np.nanquantile), ("propagate", np.quantile):
            result = og.quantile(x, p, 1, method=method, nan_policy=policy).astype(float)
            np.testing.assert_allclose(result, reference(x.astype(float), p, 1, method=method))
        with pytest.raises(ValueError, match='nan_policy="omit"'):
            og.quantile(x, p, 1)


@pytest.mark.parametrize("length", [3, 20_000, 300_000])
def test_a_slice_of_only_nan_has_no_data(length):
    x = np.ones((2, length))
    x[1] = np.nan
    for p in 0.5, [0.1, 0.9]:
        with pytest.raises(ValueError, match="no data in slice 1: every value is NaN"):
            og.quantile(x, p, 1, nan_policy="omit")
        assert np.isnan(og.quantile(x[1], p, nan_policy="propagate")).all()


@pytest.mark.parametrize("axis", [None, 0, 2, (2, 0)])
def test_whole_weights_are_repetitions(axis, rng):
    x, w = rng.integers(0, 50, (4, 3, 30)), rng.integers(1, 4, (4, 3, 30))
    moved = [0, 1, 2] if axis is None else np.atleast_1d(axis).tolist()
    last = range(-len(moved), 0)
    rows, row_weights = (
        np.moveaxis(a, moved, last).reshape(-1, np.prod([x.shape[i] for i in moved]))
        for a in (x, w)
    )
    expected = [
        og.quantile(np.repeat(*row), GRID, method=1) for row in zip(rows, row_weights, strict=True)
    ]
    result = og.quantile(x, GRID, axis, weights=w)
    assert result.dtype == x.dtype
    np.testing.assert_array_equal(result.reshape(len(GRID), -1).T, expected)


@pytest.mark.skipif(np.__version__ < "2", reason="NumPy 1 has no weights")
@pytest.mark.parametrize(
    ("axis", "shape"), [(1, (200,)), (1, (6, 200)), (None, (6, 200)), ((1, 0), (200, 6))]
)
def test_weights_agree_with_numpy(axis, shape, rng):
    x, w, p = rng.normal(size=(6, 200)), rng.random(shape), rng.random(9)
    expected = np.quantile(x, p, axis, weights=w, method="inverted_cdf")
    np.testing.assert_array_equal(og.quantile(x, p, axis, weights=w, workers=2), expected)


def test_weights_at_the_edges():
    assert og.quantile([1, 5, 9], 0, weights=[0, 1, 1]) == 5
    assert og.quantile([1, 5, 9], 1, weights=[1, 1e-300, 0]) == 5
    assert og.median([2**53 + 1, 2**53 + 3, 0], weights=[3, 1, 1]) == 2**53 + 1
    assert og.median([1, np.nan, 3], weights=[1, 9, 2], nan_policy="omit") == 3
    assert np.isnan(og.median([1, np.nan], weights=[1, 1], nan_policy="propagate"))
    x = np.arange(100_000)
    np.testing.assert_array_equal(
        og.quantile(x, GRID, weights=np.full(len(x), 0.1)), og.quantile(x, GRID, method=1)
    )


def test_median_and_iqr(rng):
    x = rng.normal(size=(7, 101))
    np.testing.assert_allclose(og.median(x, 0, keepdims=True), np.median(x, 0, keepdims=True))
    np.testing.assert_allclose(og.iqr(x, 1), stats.iqr(x, 1))
    assert og.iqr(np.array([-100, 100], np.int8), method=1) == 200
    assert og.iqr([2**62 + 1, 2**62 + 4], method=1) == 3
    assert og.iqr([np.inf] * 3) == 0


def test_worked_values():
    assert og.median([6, 8, 4, 2], method=1) == 4
    assert og.quantile(MINUTES, [0, 0.2, 0.4, 0.6, 0.8, 1]).tolist() == [21, 31, 36, 41, 46, 62]
    assert og.quantile(MINUTES, [0.048, 0.1]) == pytest.approx([26.4, 30])


@pytest.mark.parametrize(("values", "p", "method", "expected"), KNOWN_FAULTS)
def test_known_faults_of_other_libraries(values, p, method, expected):
    assert og.quantile(values, p, method=method) == expected


@pytest.mark.parametrize("method", METHODS)
def test_results_are_monotone_and_never_overflow(method):
    assert set(og.quantile(np.full(10_000, 0.1), GRID, method=method)) == {0.1}
    fine = np.linspace(0, 1, 100_001)
    assert never_decreases(og.quantile(np.arange(10_000) ** 2, fine, method=method))
    for ends in [-LARGEST, LARGEST], np.array([0, 2**64 - 1], np.uint64), [-(2**63), 2**63 - 1]:
        q = og.quantile(ends, GRID, method=method)
        assert np.isfinite(q).all()
        assert never_decreases(q)


def test_outliers_and_dice(rng):
    assert og.quantile(np.r_[rng.normal(size=100_000), 1e12], 0.9999) == pytest.approx(3.7, abs=0.2)
    assert og.median(rng.permutation(np.r_[-np.inf, np.arange(3000)])) == 1499
    assert set(og.quantile(rng.integers(1, 7, 1000), GRID, method=1)) == {1, 2, 3, 4, 5, 6}


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"p": 99}, ValueError, r"p must be between 0 and 1, got 99.*0\.99"),
        ({"a": []}, ValueError, "no data"),
        ({"a": np.empty((3, 0)), "axis": 1}, ValueError, "no data"),
        ({"a": ["1"]}, TypeError, "a must be real numbers.*text"),
        ({"a": [[1], [1, 2]]}, ValueError, "a must form a regular array"),
        ({"axis": 2}, ValueError, "axis must be an integer from -2 to 1, got 2"),
        ({"axis": (0, -2)}, ValueError, "axis must name each axis once"),
        ({"axis": 0.5}, TypeError, "axis must be an integer"),
        ({"method": "type7"}, ValueError, "method must be one of"),
        ({"nan_policy": "skip"}, ValueError, "nan_policy must be one of .*'propagate'"),
        ({"keepdims": "yes"}, TypeError, "keepdims must be True or False"),
        ({"workers": 0}, ValueError, "workers must be a positive integer, or -1"),
        (
            {"weights": [1, 2]},
            ValueError,
            r"weights must have the shape of a, \(2, 2\); got \(2,\)",
        ),
        (
            {"weights": [1, -2], "axis": 0},
            ValueError,
            "weights must be finite and not negative, got -2",
        ),
        ({"weights": [1, np.nan], "axis": 0}, ValueError, "weights must be finite"),
        ({"weights": [0, 0], "axis": 0}, ValueError, "no data in slice 0: weights are 0"),
        ({"weights": [1e308, 1e308], "axis": 0}, ValueError, "weights must sum to at most"),
        ({"weights": [1, 1], "axis": 0, "method": 7}, ValueError, "with weights, method must be"),
    ],
)
def test_bad_arguments_are_named(arguments, error, message):
    with pytest.raises(error, match=message):
        og.quantile(**{"a": [[1, 2], [3, 4]], "p": 0.5} | arguments)
