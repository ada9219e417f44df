"""A group keeps few values bare, and lends agents on request. Neither may show."""

import copy
import datetime
import decimal

import numpy as np
import pandas as pd
import polars as pl
import processes
import pyarrow as pa
import pytest
from support import python

import ogive as og

KEYS = [0, -(2**63), 2**70, "", "a", "\ud800", b"a", 1.5, ("a", 1), datetime.date(2020, 1, 1)]


def blank(size):
    return og.IQAgent(size, nan_policy="omit")


@pytest.mark.parametrize("seed", range(25))
def test_any_sequence_of_calls_gives_each_agent_its_own_bits(seed):
    rng = np.random.default_rng(seed)
    size = int(rng.choice([4, 30, 200]))

    def feed(group, alone):
        n = int(10 ** rng.uniform(0, 3.7))
        x = np.where(rng.random(n) < 0.05, np.nan, rng.normal(size=n).round(2))
        codes = rng.geometric(0.4, n).clip(max=len(KEYS)) - 1
        codes = rng.permutation(len(KEYS))[codes]
        w = rng.integers(3, size=n) / 2 if rng.random() < 0.08 else None
        way = rng.integers(4)
        if way == 0:
            codes[:] = codes[0]
            group.add(
                iter(x) if rng.random() < 0.5 else x,
                [KEYS[codes[0]]] * n if codes[0] == 8 else KEYS[codes[0]],
                weights=w,
            )
        else:
            group.add(iter(x) if way == 1 else x, [KEYS[code] for code in codes], weights=w)
        for code in dict.fromkeys(codes.tolist()):
            own = codes == code
            alone.setdefault(KEYS[code], blank(size)).add(
                x[own], weights=None if w is None else w[own]
            )

    group, alone = og.AgentGroup(size, nan_policy="omit"), {}
    for _ in range(14):
        step = rng.integers(7)
        if step == 0 and alone:
            key = list(alone)[rng.integers(len(alone))]
            group[key].add(2.5), alone[key].add(2.5)
        elif step == 1:
            group = og.AgentGroup.from_bytes(group.to_bytes()) if seed % 2 else copy.copy(group)
        elif step == 2:
            others = [(og.AgentGroup(size, nan_policy="omit"), {}) for _ in range(1 + seed % 3)]
            for other in others:
                feed(*other)
            group.merge(*(other for other, _ in others))
            for key in dict.fromkeys(key for _, theirs in others for key in theirs):
                addends = [theirs[key] for _, theirs in others if key in theirs]
                alone.setdefault(key, blank(size)).merge(*addends)
        else:
            feed(group, alone)
    assert list(group) == list(alone)
    assert group.n_omitted == sum(agent.n_omitted for agent in alone.values())
    p = np.array([0, 0.3, 0.99])
    table = group._table(p, 0)
    for row, (key, agent) in enumerate(alone.items()):
        if agent.count:
            assert (table.count_[row], table.min[row], table.max[row]) == (
                agent.count,
                agent.min,
                agent.max,
            )
            np.testing.assert_array_equal(table.quantile[row], agent.quantile(p))
        assert group[key].to_bytes() == agent.to_bytes()


def test_a_failed_add_leaves_no_key_and_no_value(rng):
    group = og.AgentGroup(10)
    group.add(rng.random(300), np.arange(300) % 100)
    group.add(rng.random(500), "long"), group.add(1.0, 1), group[2]
    before = group.to_bytes()
    with pytest.raises(ValueError, match="NaN"):
        group.add([1, 2, 3, 4, 5, 6, 7, np.nan], [1, 2, "long", "new", 2.5, 200.0, 777, 1])
    assert group.to_bytes() == before
    assert not any(key in group for key in ("new", 2.5, 200, 777))
    group.add([8, 9], [200, "new"])
    assert [repr(key) for key in list(group)[-2:]] == ["200", "'new'"]


def test_equal_numbers_are_one_key_under_its_first_form():
    group = og.AgentGroup()
    for key in 1.0, 1, True, decimal.Decimal(1), 2, 2.0, 2.0**70, 2**70, np.inf:
        group.add([0.0], [key])
    assert [(repr(key), agent.count) for key, agent in group.items()] == [
        ("1.0", 4),
        ("2", 2),
        (repr(2.0**70), 2),
        ("inf", 1),
    ]
    assert group[np.int8(1)] is group[True]
    assert None not in group
    assert [] not in group


@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame, pa.table])
def test_a_frame_s_rows_are_keys(make):
    group = og.AgentGroup(nan_policy="omit")
    group.add([1, 2, 3, 4, 5], make({"a": ["x", "y", "x", None, "x"], "b": [1, 1, 1, 1, 2]}))
    table = group.table(1)
    assert table["key"].tolist() == [("x", 1), ("y", 1), ("x", 2)]
    assert (table["quantile"].tolist(), group.n_omitted) == ([3, 2, 5], 1)


@pytest.mark.parametrize("method", [None, 1, "hazen", "nearest"])
def test_the_table_of_exact_agents_is_numpy_s(method, rng):
    keys = rng.zipf(1.3, 3000) % 500
    x, p = rng.normal(size=3000), np.array([[0.013], [0.5]])
    group = og.AgentGroup()
    group.add(x, keys)
    table = group.table(p, method=method)
    name = {None: "linear", 1: "inverted_cdf"}.get(method, method)
    right = [np.quantile(x[keys == key], p, method=name) for key in table["key"]]
    np.testing.assert_allclose(table["quantile"], right, rtol=1e-12)
    assert table["key"].tolist() == pd.unique(keys).tolist()


def test_a_table_goes_into_a_frame_with_each_agent_s_interval(rng):
    group = og.AgentGroup()
    group.add({"queue": processes.queue(0.5).draw(rng, 80_000), "plain": rng.random(700)})
    table = group.table(0.9, intervals=True, confidence_level=0.9)
    for make in pd.DataFrame, pl.DataFrame:
        assert list(make(table).columns) == [
            "key",
            "count",
            "min",
            "max",
            "quantile",
            "low",
            "high",
        ]
    for key, low, high in zip(table["key"], table["low"], table["high"], strict=True):
        assert (low, high) == group[key].interval(0.9, confidence_level=0.9).confidence_interval
    assert og.AgentGroup().table([0.5, 0.9], intervals=True)["low"].shape == (0, 2)


def test_each_warning_of_a_table_comes_once_and_names_its_keys(rng):
    group = og.AgentGroup(nan_policy="omit")
    group.add({"empty": [np.nan], "few": [1, 2], "fewer": [1], "trend": np.arange(5000)})
    group.add([1, 2], "weighted", weights=[1, 3])
    with pytest.warns(og.OgiveWarning) as caught:
        group.table(0.5, intervals=True)
    said = [str(one.message) for one in caught]
    for words in (
        ("no data", "'empty'"),
        ("weights", "'weighted'"),
        ("too few", "'fewer' and 1 more"),
        ("sorted", "'trend'"),
    ):
        assert any(all(word in text for word in words) for text in said), words
    assert len(said) == 5  # both ends are unbounded for the few


def test_bad_keys_and_weights_are_named():
    for options, cause in [
        ({"keys": [1, 2]}, "keys must have one label for each value"),
        ({"keys": pd.DataFrame({"a": [1, 2]})}, "keys must have one label"),
        ({"keys": [1, 2, 3], "weights": [1, 2]}, "weights must have one entry"),
        ({"keys": [1, 2, 3], "weights": [1, -2, 1]}, "weights must be finite"),
    ]:
        group = og.AgentGroup()
        with pytest.raises(ValueError, match=cause):
            group.add([1, 2, 3], **options)
        assert len(group) == 0


@pytest.mark.unsanitized
def test_a_key_with_few_values_costs_little_more_than_those():
    pytest.importorskip("resource")
    run = python(
        "import resource, sys\n"
        "unit = 1 if sys.platform == 'darwin' else 1024\n"
        "peak = lambda: resource.getrusage(0).ru_maxrss * unit\n"
        "group, x = og.AgentGroup(), np.ones(100_000)\n"
        "before = peak()\n"
        "for start in range(0, 500_000, 10_000):\n"
        "    group.add(x, start + np.arange(100_000) // 10)\n"
        "print((peak() - before) / len(group))"
    )
    assert float(run.stdout) < 250
