import numpy as np
import plain
import pytest
import workloads
from scipy import optimize, special
from support import GRID, filled, never_decreases
from workloads import HARD, PATTERNS, ROUNDED, merged

import ogive as og

both_ways = pytest.mark.parametrize("interpolation", ["linear", "logit"])


def classic(values, **settings):
    return filled(values, og.ClassicIQAgent, **settings)


@pytest.mark.shared
@pytest.mark.kernels
def test_the_defaults_give_numerical_recipes_numbers():
    cases = workloads.nr3_cases()
    assert len(cases) >= 10
    for x, p, expected in cases:
        np.testing.assert_allclose(classic(x).quantile(p), expected, 1e-9)


@pytest.mark.kernels
@pytest.mark.parametrize("make", (HARD | ROUNDED | PATTERNS).items(), ids=lambda item: item[0])
def test_a_long_stream_gives_the_numbers_of_the_plain_trace(make, rng):
    x = make[1](rng, 100_000)
    tail = 0.1 * 0.87191909 ** np.arange(84)
    p = np.r_[tail, np.arange(11, 90) / 100, 1 - tail]
    expected, _ = plain.in_python(x, p)
    np.testing.assert_allclose(classic(x).quantile(p), expected, 1e-9, 1e-12 * x.std())


def test_a_logit_update_solves_its_equation(rng):
    grid = np.array([0.01, 0.1, 0.35, 0.5, 0.8, 0.97])
    old, batch = rng.logistic(size=1000), rng.logistic(0.5, 0.5, size=300).clip(-4, 4)
    agent = classic(old, probabilities=grid, interpolation="logit")
    knots = agent.quantile([0, *grid, 1])
    logits = special.logit([0.5 / 1300, *grid, 1 - 0.5 / 1300])

    def excess(x, p):
        return 1000 * special.expit(np.interp(x, knots, logits)) + (batch <= x).sum() - 1300 * p

    expected = [optimize.brentq(excess, knots[0], knots[-1], args=(p,), xtol=1e-13) for p in grid]
    agent.add(batch)
    np.testing.assert_allclose(agent.quantile(grid), expected, atol=1e-9)


def test_logit_suits_exponential_tails(rng):
    x = rng.logistic(size=200_000)
    p = [0.003, 0.03, 0.97, 0.997]
    grid = [0.001, 0.01, 0.1, 0.5, 0.9, 0.99, 0.999]
    errors = {
        how: abs(classic(x, probabilities=grid, interpolation=how).quantile(p) - np.quantile(x, p))
        for how in ("linear", "LOGIT")
    }
    assert errors["LOGIT"].max() < 0.1 < errors["linear"].min()


@both_ways
@pytest.mark.parametrize("pattern", PATTERNS)
@pytest.mark.parametrize(
    ("probabilities", "buffer_size"),
    [(None, 1), (None, 1000), ([0.5], 7), ([5e-324, 0.3, 1 - 2**-53], 100)],
)
def test_any_grid_and_buffer_keep_order(interpolation, pattern, probabilities, buffer_size, rng):
    x = PATTERNS[pattern](rng, 2503)
    agent = classic(
        x, probabilities=probabilities, buffer_size=buffer_size, interpolation=interpolation
    )
    for _ in range(2):
        q = og.ClassicIQAgent.from_bytes(agent.to_bytes()).quantile(GRID)
        assert never_decreases(q)
        assert (q[0], q[-1]) == (x.min(), x.max())
        assert never_decreases(agent.cdf(np.sort(x)))
        agent.merge(classic(x, interpolation=interpolation))


@both_ways
def test_cdf_inverts_quantile(interpolation, rng):
    agent = classic(rng.normal(size=50_000), interpolation=interpolation)
    np.testing.assert_allclose(agent.cdf(agent.cdfinv(GRID[1:])), GRID[1:], atol=1e-9)


@both_ways
def test_merging_is_close_to_concatenating(interpolation, rng):
    parts = [rng.normal(mean, 1, n) for mean, n in ((0, 30_500), (1, 20_000), (2, 10_300), (0, 9))]
    grids = None, np.linspace(0.002, 0.998, 300), None, None
    agents = [
        classic(part, probabilities=grid, interpolation=interpolation)
        for part, grid in zip(parts, grids, strict=True)
    ]
    agent = merged([og.ClassicIQAgent(interpolation=interpolation), *agents], tree=False)
    x = np.sort(np.concatenate(parts))
    assert agent.count == len(x)
    np.testing.assert_allclose(np.searchsorted(x, agent.quantile(GRID)) / len(x), GRID, atol=2e-3)


def test_flush_absorbs_for_good(rng):
    x = rng.normal(size=1000)
    agent = classic(x[:500])
    before = agent.quantile(GRID)
    agent.flush()
    agent.flush()
    np.testing.assert_array_equal(agent.quantile(GRID), before)
    agent.add(x[500:])
    np.testing.assert_array_equal(agent.quantile(GRID), classic(x, buffer_size=500).quantile(GRID))
    assert not np.array_equal(agent.quantile(GRID), classic(x).quantile(GRID))


def test_values_beyond_numerical_recipes_sentinels():
    assert classic([1e100, 2e100, 3e100]).quantile([0, 1]).tolist() == [1e100, 3e100]


@pytest.mark.parametrize("values", [np.inf, [1, -np.inf], np.r_[np.ones(5000), np.nan, np.inf]])
def test_infinite_values_are_refused(values):
    agent = classic([1, 2], nan_policy="omit")
    with pytest.raises(ValueError, match=r"must be finite.*inf"):
        agent.add(values)
    assert agent.to_bytes() == classic([1, 2], nan_policy="omit").to_bytes()


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"probabilities": [0, 0.5]}, "probabilities must be strictly between 0 and 1, got 0"),
        ({"probabilities": [0.5, 0.5]}, "probabilities .*strictly increasing"),
        ({"probabilities": []}, "probabilities .*one or more"),
        ({"buffer_size": 0}, "buffer_size must be an integer from 1"),
        ({"interpolation": "cubic"}, "interpolation must be one of 'linear', 'logit'"),
    ],
)
def test_bad_settings_are_named(settings, message):
    with pytest.raises(ValueError, match=message):
        og.ClassicIQAgent(**settings)
