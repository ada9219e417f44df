import copy
import datetime as dt
import json
import pickle
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from support import filled, interrupted, resealed

import ogive as og

WORDS = ["b", "a", "b", "é", "a", "b"]
NUMBERS = [7, -1, 7, 2**40, -1, 7]
DAYS = [dt.datetime(2026, 1, day) for day in (2, 1, 2, 3, 1, 2)]


def grouped(values, keys=None, **settings):
    group = og.AgentGroup(**settings)
    group.add(values, keys)
    return group


@pytest.mark.parametrize("n_keys", [1, 7, 3000])
def test_each_agent_is_as_if_fed_alone(n_keys, rng):
    x, keys = rng.normal(size=300_000), rng.integers(n_keys, size=300_000)
    group = og.AgentGroup(50)
    for part in np.split(np.arange(300_000), [5, 270_000]):
        group.add(x[part], keys[part])
        group.quantile(0.5)
    assert list(group) == pd.unique(keys).tolist()
    for key in list(group)[:20]:
        assert group[key].to_bytes() == filled(x[keys == key], size=50).to_bytes()


@pytest.mark.parametrize("labels", [WORDS, NUMBERS, DAYS], ids=["words", "numbers", "days"])
@pytest.mark.parametrize(
    "form",
    [
        list,
        tuple,
        iter,
        np.array,
        lambda keys: np.array(keys, object),
        lambda keys: np.repeat(pd.Series(keys).to_numpy(), 2)[::2],
        pd.Series,
        pd.Index,
        pd.Categorical,
        pl.Series,
        pa.array,
        lambda keys: pa.chunked_array(
            [pa.array(k).dictionary_encode() for k in (keys[:2], keys[2:])]
        ),
    ],
)
def test_keys_come_in_any_form(labels, form):
    answers = grouped([1, 10, 2, 100, 20, 3], form(labels)).quantile(0.5)
    assert answers == {labels[0]: 2, labels[1]: 15, labels[3]: 100}
    assert {type(key) for key in answers} == {type(labels[0])}


@pytest.mark.parametrize(
    "form",
    [
        lambda keys: pa.array(["other", *keys])[1:],
        lambda keys: pa.array(["other", *keys], pa.large_string())[1:],
        lambda keys: pa.chunked_array([keys[:9], keys[9:]]),
        lambda keys: pd.Series(["other", *keys], dtype="string[pyarrow]")[1:],
        lambda keys: pd.Series(keys, dtype=pd.ArrowDtype(pa.string())),
    ],
)
def test_texts_that_differ_in_one_byte_or_in_length_stay_apart(form, rng):
    words = ["a" * n + end + "a" * m for n in range(18) for end in ("", "\0", "é") for m in (0, 9)]
    keys = [words[i] for i in rng.integers(len(words), size=5000)]
    x = rng.normal(size=5000)
    expected = grouped(x, keys).quantile(0.3)
    assert list(grouped(x, form(keys)).quantile(0.3).items()) == list(expected.items())
    assert grouped([1] * 10, form([""] * 10)).quantile(0.5) == {"": 1}


@pytest.mark.parametrize(
    "keys",
    [
        ["a", None, "a"],
        [1.0, np.nan, 1],
        np.array([0.0, np.nan, -0.0]),
        np.ma.array([1, 1, 1], mask=[0, 1, 0]),
        np.array(["2026-01-01", "NaT", "2026-01-01"], "M8[ns]"),
        pd.Series(["a", pd.NA, "a"], dtype="string"),
        pd.Series([1, None, 1], dtype="Int64"),
        pl.Series(["a", None, "a"]),
        pa.array([5, None, 5]),
    ],
)
def test_a_missing_key_follows_the_nan_policy(keys):
    with pytest.raises(ValueError, match=r'missing label.*nan_policy="omit"'):
        grouped([1, 100, 3], keys)
    group = grouped([1, 100, 3], keys, nan_policy="omit")
    assert (list(group.quantile(0.5).values()), group.count, group.n_omitted) == ([2], 2, 1)


@pytest.mark.parametrize("form", [dict, pd.DataFrame, pl.DataFrame, pa.table])
def test_columns_go_under_their_names(form):
    group = grouped(form({"a": [1, 3, None], "b": [2.0, 4.0, 9.0]}), nan_policy="omit")
    assert group.quantile(0.5) == {"a": 2, "b": 4}


def test_a_key_without_values_gives_nan():
    group = grouped([1, np.nan], ["a", "b"], nan_policy="omit")
    with pytest.warns(og.OgiveWarning, match="no data"):
        np.testing.assert_equal(group.quantile(0.5), {"a": 1, "b": np.nan})


@pytest.mark.parametrize(
    ("values", "keys", "error", "cause"),
    [
        ([1, 2, np.nan], ["a", "new", "a"], ValueError, "nan_policy"),
        (iter([1, 2, 3]), ["a", "new"], ValueError, "one label for each value, got only 2"),
        ([1], ["a", "new"], ValueError, "each of 1 values, got 2"),
        (np.ones((2, 3)), np.ones((3, 2)), ValueError, "shape of values"),
        ([1, 2], ["a", object()], TypeError, "keys must be text"),
        ([1, 2], [["a"], ["b"]], TypeError, "one label for each value"),
        ([1], np.array([1], "M8[ns]"), TypeError, "microsecond"),
        ([1, 2], None, ValueError, "without keys"),
        ({"a": [1], "b": ["x"]}, None, TypeError, "for key 'b'.*text"),
    ],
)
def test_bad_input_leaves_it_as_it_was(values, keys, error, cause):
    group = grouped(5, "a")
    before = group.to_bytes()
    with pytest.raises(error, match=cause):
        group.add(values, keys)
    assert group.to_bytes() == before
    group["a"].add(1)  # no lock is left held


def test_ctrl_c_leaves_it_as_it_was():
    group = grouped(5, "a")
    with interrupted():
        group.add(np.broadcast_to(1.0, (10**11, 2)))
    assert (list(group), group.count) == (["a"], 1)


def test_it_is_a_mapping_of_live_agents():
    group = grouped([1, 2], np.array(["2026-01-01", "2026-01-02"], "M8[ns]"))
    group[pd.Timestamp("2026-01-01")].add(3)
    assert group[np.datetime64("2026-01-01T00", "ns")].count == 2
    assert (len(group), "x" in group, [] in group, group.get(None)) == (2, False, False, None)
    assert repr(group) == "<AgentGroup(size=1000) of 3 values in 2 keys>"


def test_merging_keeps_the_receiver_s_size_and_shares_nothing():
    group, other = grouped([1, 2], "a", size=10), grouped([3, 9], ["a", "b"])
    group.merge(other)
    group.merge(group)
    assert repr(group["b"]) == "<IQAgent(size=10) of 2 values>"
    assert (group.quantile(0.5), other.count) == ({"a": 2, "b": 9}, 2)
    with pytest.raises(TypeError, match="class AgentGroup"):
        group.merge(og.IQAgent())


@pytest.mark.parametrize(
    "clone", [copy.copy, copy.deepcopy, lambda a: pickle.loads(pickle.dumps(a))]
)
def test_every_kind_of_key_is_stored(clone):
    keys = ["\ud800", b"\0", 2**80, True, 0.1, np.inf, ("a", (1, 2.5)), dt.date(2026, 1, 1)]
    keys += [dt.datetime(2026, 1, 1, tzinfo=dt.timezone.utc), dt.time(3), dt.timedelta(-1, 5)]
    group = grouped(range(len(keys) + 1), [*keys, None], nan_policy="omit")
    twin = clone(group)
    assert [(key, type(key)) for key in twin] == [(key, type(key)) for key in keys]
    assert (twin.to_bytes(), twin.n_omitted) == (group.to_bytes(), 1)
    twin.add(1, 0.1)
    assert group[0.1].count == 1


@pytest.mark.parametrize("keys", [["a", "a"], ["a"], [1, None], [1, {"x": 1}], 5])
def test_a_damaged_header_is_refused(keys):
    data = grouped([1, 2], ["a" * 20, "b"]).to_bytes()
    start, end = data.index(b"{"), data.index(b"}") + 1
    header = json.dumps({"keys": keys}).encode().ljust(end - start)
    with pytest.raises(ValueError, match="corrupt data"):
        og.AgentGroup.from_bytes(resealed(data[:start] + header + data[end:]))


def test_threads_lose_nothing():
    group = grouped(0, 0)

    def work(k):
        for _ in range(20):
            group.add(np.ones(3000), np.arange(3000) % (k + 1))
            group[0].add(1)

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, range(4)))
    assert group.count == 4 * 20 * 3001 + 1


def test_an_agent_that_has_seen_little_is_small():
    group = grouped(np.arange(1000), np.arange(1000) // 10)
    group.quantile(0.5)
    assert max(map(sys.getsizeof, group.values())) < 700
