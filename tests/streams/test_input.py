"""Whatever form the values come in, a stream sees the same sequence."""

import array
import collections
import datetime
import decimal
import fractions
import inspect
import tracemalloc

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from support import filled

import ogive as og


def misaligned(x):
    return np.frombuffer(b"\0" + x.tobytes(), offset=1)


def reused_buffer(x):
    buffer = np.empty(1000)
    for part in x.reshape(-1, 1000):
        buffer[:] = part
        yield buffer


FORMS = {
    "float32": lambda x: x.astype(np.float32),
    "int32": lambda x: x.astype(np.int32),
    "uint64": lambda x: x.astype(np.uint64),
    "long double": lambda x: x.astype(np.longdouble),
    "big-endian": lambda x: x.astype(">f8"),
    "objects": lambda x: x.astype(object),
    "strided": lambda x: np.repeat(x, 2)[::2],
    "backwards": lambda x: x[::-1].copy()[::-1],
    "misaligned": misaligned,
    "fortran": lambda x: np.asfortranarray(x.reshape(2, -1)),
    "cube": lambda x: x.reshape(10, 10, -1).astype(int),
    "unmasked": np.ma.array,
    "list": lambda x: x.tolist(),
    "nested": lambda x: x.reshape(7, -1).tolist(),
    "ragged": lambda x: [x[0], x[1:5], [*x[5:9]], x[9:]],
    "deque": lambda x: collections.deque(x.tolist()),
    "iterator": lambda x: iter(x.tolist()),
    "reused buffer": reused_buffer,
    "array.array": lambda x: array.array("d", x),
    "pandas": lambda x: pd.Series(x, index=x[::-1]),
    "pandas nullable": lambda x: pd.Series(x, dtype="Int64"),
    "pandas frame": lambda x: pd.DataFrame(x.reshape(-1, 2)),
    "polars": pl.Series,
    "arrow": pa.array,
    "arrow chunks": lambda x: pa.chunked_array([x[:100], x[100:]]),
}

WITH_A_GAP = {
    "nan": np.array([1, np.nan, 0]),
    "float32": np.array([1, np.nan, 0], np.float32),
    "none": [1, None, 0],
    "masked": np.ma.array([1, 99, 0], mask=[0, 1, 0]),
    "masked item": [1, np.ma.masked, 0],
    "masked rows": [np.ma.array([1, 99], mask=[0, 1]), [0]],
    "pandas": pd.Series([1, None, 0], dtype="Int64"),
    "pandas boolean": pd.Series([True, None, False], dtype="boolean"),
    "pandas arrow": pd.Series([1, None, 0], dtype="double[pyarrow]"),
    "polars": pl.Series([1, None, 0]),
    "polars boolean": pl.Series([True, None, False]),
    "arrow": pa.chunked_array([[1, None], [0]]),
    "arrow decimal": pa.array([decimal.Decimal(1), None, decimal.Decimal(0)]),
    "arrow scalars": list(pa.array([1, None, 0])),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_state(kind, form, rng):
    x = rng.integers(0, 10**6, 140_000).astype(float)
    assert filled(FORMS[form](x), kind).to_bytes() == filled(x, kind).to_bytes()


def test_a_memory_map_is_read_and_not_changed(kind, rng, tmp_path):
    x = rng.normal(size=30_000)
    np.save(tmp_path / "x.npy", x)
    mapped = np.load(tmp_path / "x.npy", mmap_mode="r+")
    assert filled(mapped, kind).to_bytes() == filled(x, kind).to_bytes()
    np.testing.assert_array_equal(mapped, x)


@pytest.mark.parametrize(
    "one",
    [
        1,
        1.0,
        True,
        np.int8(1),
        np.float16(1),
        np.array(1),
        decimal.Decimal(1),
        fractions.Fraction(1),
    ],
    ids=repr,
)
def test_any_real_number_is_a_value(kind, one):
    assert filled(one, kind).to_bytes() == filled([1.0], kind).to_bytes()


def test_an_integer_beyond_64_bits_is_rounded(kind):
    assert filled(10**30, kind).max == filled([1, 10**30], kind).max == 1e30


@pytest.mark.parametrize(
    "nothing", [[], (), iter([]), np.empty((0, 3)), pd.Series([], dtype=float)]
)
def test_empty_input_adds_nothing(kind, nothing):
    assert filled(nothing, kind).to_bytes() == kind().to_bytes()


@pytest.mark.parametrize("form", WITH_A_GAP)
def test_masked_and_null_entries_count_as_nan(kind, form):
    with pytest.raises(ValueError, match='nan_policy="omit"'):
        filled(WITH_A_GAP[form], kind)
    agent = filled(WITH_A_GAP[form], kind, nan_policy="omit")
    assert (agent.count, agent.n_omitted, agent.min, agent.max) == (2, 1, 0, 1)


@pytest.mark.parametrize(
    ("values", "advice"),
    [
        ("12", "text.*float"),
        (b"12", "text.*float"),
        ([1, "2"], "text.*float"),
        (np.array(["1"]), "text.*float"),
        (pd.Series(["1"]), "text.*float"),
        (pl.Series(["1"]), "text.*float"),
        (pa.array(["1"]), "text.*float"),
        (1j, r"complex.*\.real"),
        ([1, 1j], r"complex.*\.real"),
        (np.array([1j]), r"complex.*\.real"),
        (np.array(["2020-01-01"], "M8[D]"), "dates.*timedelta64"),
        ([1, np.timedelta64(1, "s")], "dates.*timedelta64"),
        ([datetime.date(2020, 1, 1)], "dates.*timedelta64"),
        (pd.Series(pd.date_range("2020", periods=2, tz="UTC")), "dates.*timedelta64"),
        (np.zeros(2, "f8,f8"), "one numeric field"),
        ({1: 2}, r"\.values\(\)"),
        (None, "None"),
        (object(), "type object"),
    ],
)
def test_what_is_not_a_real_number_gets_advice(kind, values, advice):
    with pytest.raises(TypeError, match=f"values must be real numbers.*{advice}"):
        kind().add(values)


def test_a_number_beyond_float64_is_refused(kind):
    with pytest.raises(ValueError, match="too large for float64"):
        kind().add([1, 10**400])


def test_a_list_that_contains_itself_is_refused(kind):
    loop = []
    loop.append(loop)
    with pytest.raises(ValueError, match="contains itself"):
        kind().add(loop)


@pytest.mark.parametrize(
    "make",
    [
        lambda: np.broadcast_to(np.arange(5000, dtype=np.int16), (1000, 5000)),
        lambda: np.ones(5_000_000, np.float32),
        lambda: pd.Series(np.ones(5_000_000, np.int8), dtype="Int8"),
        lambda: iter(range(500_000)),
    ],
)
def test_conversion_is_block_by_block(make):
    values = make()
    tracemalloc.start()
    filled(values)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 6_000_000


def test_add_keeps_its_signature_and_keywords():
    assert list(inspect.signature(og.IQAgent().add).parameters) == ["values", "weights"]
    agent = og.IQAgent()
    agent.add(values=2.0)
    agent.add(3.0, 2.0)
    assert agent.total_weight == 3
