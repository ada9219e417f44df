"""`merge(other, *others)`, for every class that has it."""

import copy
import functools

import numpy as np
import pytest
from shapes import SHAPES, P, assert_bounds_hold
from support import filled

import ogive as og


def merged(first, *others):
    total = copy.copy(first)
    total.merge(*others)
    return total


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("size", [4, 40, 1000])
def test_it_is_exact_while_the_distinct_values_fit(size, weighted, rng):
    for _ in range(12):
        distinct, parts, seen = rng.normal(size=size), [], []
        for n in [5, *rng.choice([0, 2, 300, 9000], rng.integers(2, 9))]:
            x = rng.choice(rng.choice(distinct, rng.integers(1, 3 * size)), n)
            weights = rng.integers(1, 4, n) if weighted and rng.random() < 0.6 else None
            parts.append(og.IQAgent(size))
            parts[-1].add(x, weights)
            seen.append(x.repeat(1 if weights is None else weights))
        total = merged(*parts)
        truth = og.quantile(np.concatenate(seen), P, method="inverted_cdf")
        for found in total.cdfinv(P), *total.bounds(P, method="inverted_cdf"):
            np.testing.assert_array_equal(found, truth)


@pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)
def test_bounds_hold_for_hundreds_of_parts(shape, rng):
    x = shape(rng, 60_000)
    parts = [filled(part, size=30) for part in np.split(x, np.sort(rng.integers(len(x), size=200)))]
    assert_bounds_hold(merged(og.IQAgent(200), *parts), x)


def test_it_is_within_a_standard_error(rng):
    x = rng.lognormal(size=(200, 5000))
    total = merged(og.IQAgent(), *(filled(part).compact(1000) for part in x))
    p = P[1:-1]
    errors = np.searchsorted(np.sort(x, axis=None), total.quantile(p)) / x.size - p
    assert np.abs(errors / np.sqrt(p * (1 - p) / x.size)).max() < 1.5


def test_the_receiver_may_be_among_the_others_and_keeps_its_settings(rng):
    agent = filled(np.r_[np.nan, rng.random(5000)], size=50, nan_policy="omit")
    other = filled(rng.random(20_000))
    before, expected = other.to_bytes(), merged(agent, agent, other, agent)
    agent.merge(agent, other, agent)
    assert (agent.to_bytes(), other.to_bytes()) == (expected.to_bytes(), before)
    agent.add(np.nan)
    assert (agent.size, agent.count, agent.n_omitted) == (50, 35_000, 4)


def timed(x, length=100):
    window = og.WindowAgent(length, size=50)
    window.add(x, np.linspace(0, 150, len(x)))
    return window


def keyed(x):
    group = og.AgentGroup(size=50)
    group.add(x, (x * 2).astype(int))
    return group


MAKERS = {
    "IQAgent": filled,
    "AgentGroup": keyed,
    "ClassicIQAgent": functools.partial(filled, kind=og.ClassicIQAgent),
    "HeapSelect": functools.partial(filled, kind=og.HeapSelect, m=9),
    "Moments": functools.partial(filled, kind=og.Moments),
    "WindowAgent": timed,
}


@pytest.mark.parametrize("name", list(MAKERS)[2:])
def test_other_classes_give_the_bits_of_merging_in_turn(name, rng):
    parts = [MAKERS[name](rng.normal(size=n)) for n in (700, 3, 5000, 1200)]
    assert merged(*parts).to_bytes() == functools.reduce(merged, parts).to_bytes()


def test_a_group_merges_each_key_at_once(rng):
    groups = [keyed(rng.normal(shift, size=4000)) for shift in (0, 1, 0, -2)]
    total = merged(*groups)
    assert list(total) == list(dict.fromkeys(key for group in groups for key in group))
    for key, agent in total.items():
        first = groups[0].get(key, og.IQAgent(50))
        others = [group[key] for group in groups[1:] if key in group]
        assert agent.to_bytes() == (merged(first, *others) if others else first).to_bytes()


def heavy(x):
    agent = og.IQAgent()
    agent.add(x, np.full(len(x), 4e299 / len(x)))
    return agent


def vast_group(x):
    group = keyed(x)
    group.add([0], ["last"])
    for _ in range(61):
        group["last"].merge(group["last"])
    return group


@pytest.mark.parametrize("make", MAKERS.values(), ids=MAKERS)
def test_a_wrong_class_leaves_all_unmerged(make, rng):
    first, second = make(rng.random(3000)), make(rng.random(3000))
    before = first.to_bytes()
    with pytest.raises(TypeError, match="other must be of class"):
        first.merge(second, second, [1, 2])
    assert first.to_bytes() == before


@pytest.mark.parametrize(
    ("make", "make_last", "cause"),
    [
        (heavy, heavy, "weights"),
        (vast_group, vast_group, "count"),
        (MAKERS["HeapSelect"], lambda x: filled(x, og.HeapSelect, m=9, largest=False), "largest"),
        (MAKERS["Moments"], lambda x: filled(x.reshape(-1, 2), og.Moments, dim=2), "dim|column"),
        (timed, lambda x: timed(x, 50), "length"),
    ],
)
def test_a_late_refusal_leaves_all_unmerged(make, make_last, cause, rng):
    first, second, last = make(rng.random(3000)), make(rng.random(3000)), make_last(rng.random(30))
    before = first.to_bytes()
    with pytest.raises((ValueError, OverflowError), match=cause):
        first.merge(second, last, last)
    assert first.to_bytes() == before
