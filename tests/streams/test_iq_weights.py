import numpy as np
import pandas as pd
import pytest
from support import GRID, filled, never_decreases

import ogive as og


def weighted(values, weights, **settings):
    agent = og.IQAgent(**settings)
    agent.add(values, weights)
    return agent


def test_whole_weights_are_repeated_insertions(rng):
    x, w = rng.integers(0, 900, 30_000), rng.integers(0, 5, 30_000)
    agent, repeated = weighted(x, w), filled(np.repeat(x, w))
    np.testing.assert_array_equal(agent.quantile(GRID), repeated.cdfinv(GRID))
    np.testing.assert_array_equal(agent.cdf(x), repeated.cdf(x))
    np.testing.assert_allclose(agent.expected_shortfall(GRID), repeated.expected_shortfall(GRID))
    assert (agent.count, agent.total_weight) == (np.count_nonzero(w), w.sum())


def test_a_value_of_weight_zero_is_no_minimum():
    agent = weighted([1, 5, 9], [0, 1, 1])
    assert agent.quantile(0) == agent.min == 5


@pytest.mark.parametrize("weight", [0.1, 1e-290, 1e290])
def test_equal_weights_act_as_none(weight):
    x = np.arange(1000)
    np.testing.assert_array_equal(weighted(x, weight).quantile(GRID), filled(x).cdfinv(GRID))


@pytest.mark.kernels
@pytest.mark.parametrize("offset", [0, 1e12])
def test_a_long_weighted_stream_is_accurate_and_bounded(offset, rng):
    x, w = rng.normal(offset, 1, 300_000), rng.lognormal(0, 1, 300_000)
    order = np.argsort(x, kind="stable")
    cumulative = np.cumsum(w[order]) / w.sum()
    p = GRID[1:-1]
    exact = x[order][np.searchsorted(cumulative, p)]
    halves = weighted(x[::2], w[::2])
    halves.merge(weighted(x[1::2], w[1::2]))
    for agent in weighted(x, w), halves:
        q = agent.quantile(p)
        low, high = agent.bounds(p)
        assert np.all((low <= exact) & (exact <= high))
        assert never_decreases(q)
        assert np.all(agent.cdf(q) >= p - 1e-12)
        reached = cumulative[np.searchsorted(x[order], q, "right") - 1]
        standard_error = np.sqrt(p * (1 - p) * (w**2).sum()) / w.sum()
        assert np.all(abs(reached - p) < 0.5 * standard_error)


def test_importance_weights_reach_the_far_tail(rng):
    x = rng.normal(0, 4, 200_000)
    agent = weighted(x, np.exp(x**2 / 32 - x**2 / 2))
    assert agent.quantile([1e-6, 1 - 1e-6]) == pytest.approx([-4.753, 4.753], abs=0.02)
    assert agent.quantile([1e-9, 1 - 1e-9]) == pytest.approx([-5.998, 5.998], abs=0.15)


def test_cuts_forms_and_storage_change_no_bit(rng):
    x, w = rng.normal(size=150_000), rng.random(150_000)
    whole, cut = filled(x[:9000]), filled(x[:9000])
    whole.add(x, w)
    cut.add(x[0], w[0])
    cut.add(iter(x[1:70_001]), pd.Series(w[1:70_001]))
    cut = og.IQAgent.from_bytes(cut.to_bytes())
    cut.add(x[70_001:].tolist(), iter(np.array_split(w[70_001:], 9)))
    assert cut.to_bytes() == whole.to_bytes()


def test_weighted_and_plain_values_mix():
    first = filled([1, 2])
    first.add(3, weights=2)
    first.add([4])
    first.add(5.0)
    second = filled([1, 2, 4])
    second.merge(weighted([3], [2]))
    second.merge(filled([5]))
    for agent in first, second:
        assert agent.cdf([1, 2, 3, 4, 5]) == pytest.approx(np.array([1, 2, 4, 5, 6]) / 6)
        assert agent.quantile(0.7) == 4


def test_an_omitted_nan_takes_its_weight_along():
    agent = weighted([1, np.nan, 3], [1, 50, 2], nan_policy="omit")
    assert (agent.count, agent.n_omitted, agent.total_weight) == (2, 1, 3)


@pytest.mark.parametrize(
    ("values", "weights", "message"),
    [
        ([1, 2], [1, -1], "weights must be finite and not negative, got -1"),
        ([1, 2], [1, np.nan], "weights must be finite"),
        ([1, 2], [1, None], "weights must be finite"),
        ([1, 2], np.inf, "weights must be finite"),
        ([1, 2], [1e300, 1e300], "weights must sum to at most"),
        ([1, 2], [1], "weights must have one entry for each value, got only 1"),
        ([1, 2], [1, 2, 3], "weights must have one entry for each value, got more than 2"),
        (np.ones((2, 3)), np.ones((3, 2)), "weights must have the shape of values"),
        ([1, np.nan], [1, 0], "NaN"),
    ],
)
def test_bad_weights_change_nothing(values, weights, message):
    agent = filled([7, 8])
    with pytest.raises(ValueError, match=message):
        agent.add(values, weights)
    assert agent.to_bytes() == filled([7, 8]).to_bytes()


def test_what_weights_rule_out_is_refused():
    agent = weighted([1, 2], [1, 2])
    with pytest.raises(ValueError, match="with weights, method must be 'inverted_cdf'"):
        agent.quantile(0.5, method="linear")
    with pytest.raises(ValueError, match="without weights"):
        agent.interval(0.5)
