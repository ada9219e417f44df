"""`compact` keeps to its budget, and what it gives is an ordinary agent."""

import copy
import re

import numpy as np
import pytest
from shapes import SHAPES, WEIGHTS, P, assert_bounds_hold, gapped
from support import filled

import ogive as og

each_shape = pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)


def least_length(agent, refused=0):
    with pytest.raises(ValueError, match=r"max_bytes must be at least \d+") as error:
        agent.compact(refused)
    return int(re.search(r"at least (\d+)", str(error.value))[1])


def drawn(rng, shape, size, weigh=None):
    x = shape(rng, rng.choice([1, 3, 30, 700, 3000, 20_000]))
    agent, weights = og.IQAgent(size), weigh and weigh(rng, len(x))
    agent.add(x, weights)
    return agent, x, np.ones(len(x)) if weights is None else weights


@each_shape
def test_the_budget_is_kept_and_the_least_is_the_least(shape, rng):
    for weigh in *[None] * 8, *WEIGHTS.values():
        agent, x, weights = drawn(rng, shape, rng.choice([4, 30, 1000]), weigh)
        before, least = agent.to_bytes(), least_length(agent)
        assert least_length(agent, least - 1) == least
        for budget in least, least + 1, *rng.integers(least, 4 * least, 2), max(least, 3000):
            small = agent.compact(budget)
            assert len(small.to_bytes()) <= budget
            assert small.size == agent.size
            assert small.total_weight == pytest.approx(weights.sum(), rel=1e-9, abs=0)
            assert_bounds_hold(og.IQAgent.from_bytes(small.to_bytes()), x, weights)
        assert agent.to_bytes() == before == agent.compact(len(before)).to_bytes()


@each_shape
@pytest.mark.parametrize("size", [4, 25, 1000])
def test_bounds_hold_after_any_sequence_of_steps(shape, size, rng):
    shapes = [shape, shape, shape, *rng.choice(list(SHAPES.values()), 1)]
    for weigh in None, None, rng.choice(list(WEIGHTS.values())):

        def part(size, weigh=weigh):
            return drawn(rng, rng.choice(shapes), size, weigh if rng.random() < 0.7 else None)

        def compacted(agent):
            return agent.compact(least_length(agent) + int(rng.choice([0, 40, 400, 2500])))

        agent, x, weights = part(size)
        for step in rng.choice(["add", "compact", "merge", "merge many", "reload"], 9):
            parts = []
            if step == "add":
                parts = [part(4)]
                agent.add(parts[0][1], weigh and parts[0][2])
            elif step == "compact":
                agent = compacted(agent)
            elif step == "reload":
                agent = og.IQAgent.from_bytes(agent.to_bytes())
            else:
                count = 1 if step == "merge" else rng.integers(2, 6)
                parts = [part(rng.choice([4, size, 300])) for _ in range(count)]
                parts = [(compacted(a) if rng.random() < 0.4 else a, *rest) for a, *rest in parts]
                if rng.random() < 0.25 and len(x) < 50_000:
                    parts[-1] = agent, x, weights
                agent.merge(*(other for other, _, _ in parts))
            x = np.concatenate([x, *(more for _, more, _ in parts)])
            weights = np.concatenate([weights, *(more for _, _, more in parts)])
            assert_bounds_hold(agent, x, weights)
            assert_bounds_hold(og.IQAgent.from_bytes(agent.to_bytes()), x, weights)


def test_more_bytes_buy_accuracy_and_are_used(rng):
    x = np.sort(drawn := rng.lognormal(size=300_000))
    agent, errors = filled(drawn), []
    for budget in 300, 1000, 4000:
        small = agent.compact(budget)
        assert len(small.to_bytes()) > 0.9 * budget
        errors.append(np.abs(np.searchsorted(x, small.quantile(P)) / len(x) - P).mean())
    assert errors[0] > errors[1] > errors[2]
    assert errors[1] < 0.5 / np.sqrt(len(x))  # a standard error at the median


def test_few_distinct_values_stay_exact(rng):
    x = rng.choice(rng.normal(size=20), 50_000)
    small = filled(x).compact(600)
    for found in small.quantile(P), *small.bounds(P):
        assert found == pytest.approx(np.quantile(x, P), rel=1e-9)


def test_rounded_values_give_rounded_estimates(rng):
    found = filled(rng.lognormal(3, 1, 100_000).round(2)).compact(700).cdfinv(P)
    assert found == pytest.approx(found.round(2), rel=1e-12)


def test_a_compact_agent_grows_again(rng):
    small = filled(rng.normal(size=3000)).compact(300)
    small.add(rng.normal(size=500_000))
    low, high = small.bounds(0.5)
    assert len(small.to_bytes()) > 3000
    assert high - low < 0.05


class Tagged(og.IQAgent):
    pass


def test_class_settings_and_omissions_are_kept(rng):
    agent = filled(np.r_[np.nan, rng.random(5000)], Tagged, size=77, nan_policy="omit")
    agent.tag = "latency"
    for small in agent.compact(400), agent.compact(10**30):
        small.add(np.nan)
        assert (type(small), small.tag, small.size, small.n_omitted) == (Tagged, "latency", 77, 2)
    assert agent.n_omitted == 1


def test_an_empty_agent_compacts_to_itself():
    empty = og.IQAgent()
    assert least_length(empty) == len(empty.to_bytes())
    assert empty.compact(100).count == 0


@pytest.mark.parametrize("kind", [og.IQAgent, og.AgentGroup])
@pytest.mark.parametrize("budget", [-1, 1000.5, "1000", None, np.nan])
def test_a_bad_budget_is_named(kind, budget):
    with pytest.raises((TypeError, ValueError), match="max_bytes"):
        kind().compact(budget)


def test_a_group_compacts_each_key(rng):
    group = og.AgentGroup(size=300, nan_policy="omit")
    group.add(rng.normal(size=30_000), rng.choice(np.array(["a", "b", None]), 30_000))
    before, small = group.to_bytes(), group.compact(500)
    assert list(small) == list(group)
    assert (small.count, small.n_omitted, small.size) == (group.count, group.n_omitted, 300)
    assert all(small[key].to_bytes() == group[key].compact(500).to_bytes() for key in group)
    small.add([1, 2], ["a", "c"])
    assert (small["a"].count, small["c"].count) == (group["a"].count + 1, 1)
    with pytest.raises(ValueError, match=r"key '[ab]': max_bytes must be at least"):
        group.compact(30)
    assert group.to_bytes() == before


def test_size_is_what_was_asked_for():
    for made in og.IQAgent(37), og.WindowAgent(100, size=37), og.AgentGroup(size=37):
        assert made.size == copy.copy(made).size == made.from_bytes(made.to_bytes()).size == 37
        with pytest.raises(AttributeError):
            made.size = 5
    assert og.IQAgent().size == 1000


def _merged(parts, at_once=True):
    total = og.IQAgent()
    for some in [parts] if at_once else zip(parts):
        total.merge(*some)
    return total


def _shards(x):
    return [filled(part) for part in np.split(x, 10)]


WAYS = {
    "added": filled,
    "compact": lambda x: filled(x).compact(1000),
    "merged in turn": lambda x: _merged(_shards(x), at_once=False),
    "merged at once": lambda x: _merged(_shards(x)),
    "merged when compact": lambda x: _merged([part.compact(1000) for part in _shards(x)]),
    "in a window": lambda x: filled(x, og.WindowAgent, length=len(x)),
}


@pytest.mark.parametrize("make", WAYS.values(), ids=WAYS)
def test_no_quantile_falls_in_a_wide_gap(make, rng):
    for _ in range(15):
        found = make(gapped(rng, 100_000)).quantile([0.98999, 0.99, 0.99001], method="inverted_cdf")
        assert np.all((found <= 250) | (found >= 50_000))
        assert np.all((found >= 249.9) & (found <= 50_500))
