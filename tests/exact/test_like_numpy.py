"""`ogive.numpy` beside NumPy, and under NumPy's own tests."""

import inspect
import json
import subprocess
import sys
import warnings

import numpy as np
import numpy_plugin
import pandas as pd
import pytest

import ogive.numpy as onp
from ogive._arguments.checks import QUANTILE_METHODS

# Some earlier releases round q to the dtype of the data, or widen float32 by other rules.
SAME_BITS = np.lib.NumpyVersion(np.__version__) >= "2.4.6"


def outcome(function, *args, **kwargs):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            result = function(*args, **kwargs)
        except Exception as error:
            result = error
    return result, [(w.category, str(w.message)) for w in caught]


def assert_alike(name, *args, native=False, **kwargs):
    ours = getattr(onp, name)
    got, got_warnings = outcome(ours.__wrapped__ if native else ours, *args, **kwargs)
    expected, expected_warnings = outcome(getattr(np, name), *args, **kwargs)
    assert type(got) is type(expected), got
    assert got_warnings == expected_warnings
    if isinstance(expected, Exception):
        assert str(got) == str(expected)
        return
    assert (np.shape(got), np.asarray(got).dtype) == (
        np.shape(expected),
        np.asarray(expected).dtype,
    )
    np.testing.assert_array_equal(got, expected)


def test_numpy_s_own_tests_pass():
    pytest.importorskip("hypothesis")
    if not numpy_plugin.numpy_s_files():
        pytest.skip("this NumPy was installed without its tests")
    command = [sys.executable, numpy_plugin.__file__, "--most-cases=20", "-k", "not Fraction"]
    run = subprocess.run(command, capture_output=True, text=True)
    lines = run.stdout.splitlines()
    found = json.loads(lines[-1]) if lines and lines[-1].startswith("{") else {}
    assert found or run.returncode == 0, run.stderr
    if "uncollected" in found or not found:
        pytest.skip("this pytest cannot collect this NumPy's tests")
    passed, failed = len(found["passed"]), found.get("failed", [])
    assert passed > 200
    assert passed / (passed + len(failed)) >= 0.97, failed
    assert found["handed"] / found["calls"] < 0.5  # or it is NumPy that passed them


@pytest.mark.parametrize("method", QUANTILE_METHODS)
def test_the_core_gives_numpy_s_bits(rng, method):
    native = method != "closest_observation" or SAME_BITS
    for _ in range(40):
        dtype = rng.choice(["f8", "i8", "u1", "f4"][: 3 + SAME_BITS])
        shape = rng.choice([1, 2, 3, 25], size=rng.integers(1, 3)).tolist()
        a = rng.uniform(0, 200, [*shape, 4]).round(rng.integers(3)).astype(dtype).T
        if a.dtype.kind == "f":
            a[rng.random(a.shape) < rng.choice([0, 0.1, 0.6])] = np.nan
            a.flat[0] = 1  # NumPy takes the result's dtype from the first slice
        axis = [None, 0, -1, (0, 1), (-1, 0)][rng.integers(5)]
        q = [0.28, 0.5, 1.0, [0, 0.07, 0.14, 0.28, 0.58, 1], rng.random(3)][rng.integers(5)]
        options = {"axis": axis, "keepdims": bool(rng.integers(2)), "native": native}
        for nan in "", "nan":
            assert_alike(f"{nan}quantile", a, q, method=method, **options)
            assert_alike(
                f"{nan}percentile", a, np.multiply(q, 100).tolist(), method=method, **options
            )
            assert_alike(f"{nan}median", a, **options)


def test_a_rank_that_rounding_moved_is_numpy_s():
    assert onp.quantile(np.arange(25), 0.28, method="inverted_cdf") == 7  # og.quantile gives 6


def test_a_slice_of_only_nan_warns_at_the_caller_and_spares_the_rest():
    a = np.array([[np.nan, np.nan], [1, 3], [np.nan, 5]])
    with pytest.warns(RuntimeWarning, match="All-NaN slice") as caught:
        np.testing.assert_array_equal(onp.nanquantile(a, 0.5, axis=1), [np.nan, 2, 5])
    assert [w.filename for w in caught] == [__file__]
    for name, q in ("nanquantile", [0.5]), ("nanmedian", []):
        assert_alike(name, a, *q, axis=1, native=True)
        assert_alike(name, a[0], *q, native=True)


def test_infinities_give_what_numpy_gives():
    for q in 0.0, 0.5, 0.75, 1.0:
        got, expected = (outcome(module.quantile, [1, 2, np.inf], q) for module in (onp, np))
        np.testing.assert_array_equal(got[0], expected[0])
        assert bool(got[1]) == bool(expected[1])


def test_integers_far_apart_do_not_wrap_round():
    assert onp.quantile(np.int8([-100, 100]), 0.5) == 0


def test_out_is_filled_and_returned():
    out = np.empty(2)
    assert onp.median.__wrapped__([[1, 3], [5, 9]], axis=1, out=out) is out
    assert out.tolist() == [2, 7]


@pytest.mark.parametrize(
    "a",
    [
        [],
        3.5,
        [True, False, True],
        [1j, 2],
        ["a", "b"],
        [[1, 2], [3]],
        np.ma.array([1.0, 2, 9], mask=[0, 0, 1]),
        np.array([1, 2, 9], "m8[s]"),
        np.array([1, 2, 9], ">f8"),
        np.array([1, 2, 9], np.longdouble),
        np.array([1, 2, 9], np.float16),
        np.array([2**64 - 1, 2**64 - 3, 5], np.uint64),
        pd.Series([1.0, None, 4]),
        pd.DataFrame({"x": [1, 2], "y": [3.0, 8]}),
    ],
)
def test_any_input_gets_numpy_s_answer_or_error(a):
    for nan in "", "nan":
        assert_alike(f"{nan}quantile", a, 0.25)
        assert_alike(f"{nan}median", a)


@pytest.mark.parametrize(
    "options",
    [
        {"q": 50},
        {"q": np.nan},
        {"q": 1},
        {"q": []},
        {"q": [[0.1], [0.2]]},
        {"axis": 2},
        {"axis": (0, 0)},
        {"axis": ()},
        {"method": "Linear"},
        {"method": 7},
        {"interpolation": "lower"},
        {"out": np.empty(7)},
        {"weights": [1, 1, 5], "axis": 1, "method": "inverted_cdf"},
    ],
)
def test_any_option_gets_numpy_s_answer_or_error(options):
    assert_alike("quantile", np.arange(6).reshape(2, 3), **{"q": 0.5, **options})


def test_a_dask_array_stays_lazy():
    da = pytest.importorskip("dask.array")
    assert onp.median(da.ones((3, 2)), axis=0).compute().tolist() == [1, 1]


def test_partition_puts_the_ranks_in_place(rng):
    a = rng.normal(size=(5, 2000)).round(1)
    a[rng.random(a.shape) < 0.2] = np.nan
    for function, axis in (onp.partition.__wrapped__, -1), (onp.partition, 0):
        got, ordered = function(a, [1, -2], axis), np.sort(a, axis)
        np.testing.assert_array_equal(got.take([1, -2], axis), ordered.take([1, -2], axis))
        np.testing.assert_array_equal(np.sort(got, axis), ordered)
        assert got.strides == a.strides
    assert_alike("partition", a, 2000)


@pytest.mark.parametrize("name", onp.__all__)
def test_the_parameters_are_numpy_s(name):
    ours, theirs = (
        [
            p
            for p in inspect.signature(getattr(m, name)).parameters.values()
            if p.kind != p.KEYWORD_ONLY
        ]
        for m in (onp, np)
    )
    assert [p.name for p in ours] == [p.name for p in theirs]
