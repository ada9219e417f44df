"""IQAgent beyond exactness: its accuracy, its guarantees and its memory."""

import sys

import numpy as np
import pytest
import workloads
from support import GRID, LARGEST, METHODS, filled, never_decreases, python
from workloads import HARD, ROUNDED, SCORED, merged, rank_error, widest_bounds

import ogive as og


def in_shards(values, *, tree):
    return merged([filled(part) for part in np.array_split(values, 100)], tree=tree)


def assert_bounds_hold(agent, ordered):
    ranks = np.unique(np.r_[:30, np.linspace(0, len(ordered) - 1, 3000), -30:0].astype(int))
    ranks %= len(ordered)
    p = (ranks + 0.5) / len(ordered)
    low, high = agent.bounds(p, method="inverted_cdf")
    for inside in ordered[ranks], agent.cdfinv(p):
        assert np.all((low <= inside) & (inside <= high))


@pytest.mark.shared
def test_the_panel_at_a_million():
    panel = workloads.panel()
    for name, x in panel.streams():
        ordered = np.sort(x)
        agents = filled(x), in_shards(x, tree=False), in_shards(x, tree=True)
        for agent, limit in zip(agents, (0.5, 1, 1), strict=True):
            score = panel.score(x, agent.quantile(panel.PROBABILITIES))
            assert score <= limit, name
            assert rank_error(ordered, SCORED, agent.quantile(SCORED)) == pytest.approx(
                score, abs=0.02
            )
            assert widest_bounds(agent, ordered) <= 0.01, name
            assert_bounds_hold(agent, ordered)


@pytest.mark.shared
def test_the_panel_at_ten_million():
    for name, x in workloads.panel().streams(10**7):
        agent = filled(x)
        x.sort()
        assert rank_error(x, SCORED, agent.quantile(SCORED)) <= 1, name
        assert widest_bounds(agent, x) <= 0.01, name


@pytest.mark.parametrize("name", HARD | ROUNDED)
def test_harder_streams(name, rng):
    x = (HARD | ROUNDED)[name](rng, 10**6)
    agent, ordered = filled(x), np.sort(x)
    assert rank_error(ordered, SCORED, agent.quantile(SCORED)) <= (0.5 if name in HARD else 1)
    assert widest_bounds(agent, ordered) <= 0.01
    assert_bounds_hold(agent, ordered)


@pytest.mark.parametrize("tree", [False, True])
def test_errors_at_the_edges_of_many_modes_do_not_add_up_over_shards(tree, rng):
    x = HARD["20 clusters"](rng, 10**6)
    assert rank_error(np.sort(x), SCORED, in_shards(x, tree=tree).quantile(SCORED)) <= 1


def test_the_score_tells_a_poor_summary(rng):
    x = HARD["20 clusters"](rng, 10**6)
    assert rank_error(np.sort(x), SCORED, filled(x, og.ClassicIQAgent).quantile(SCORED)) > 5


@pytest.mark.parametrize(
    "round_off",
    [
        np.round,
        lambda x: np.round(x / 100, 2),
        lambda x: np.round(x) * 0.01,
        lambda x: np.round(x) * 5,
        lambda x: np.round(x) / 3,
        lambda x: np.round(x / 100, 2).astype(np.float32),
    ],
)
def test_estimates_of_rounded_values_are_such_values(round_off, rng):
    x = round_off(rng.uniform(0, 3000, 200_000))
    assert np.isin(filled(x).cdfinv(GRID), x).all()


def nasty(rng):
    """A few stretches, each of another scale, order and degree of tying, with extreme values."""
    parts = []
    for _ in range(rng.integers(1, 6)):
        part = rng.standard_cauchy(rng.integers(30, 9000)).round(rng.integers(0, 9))
        part = part * 10.0 ** rng.choice([0, 0, 3, -310, 290]) + rng.choice([0, 0, 1, 1e15])
        extremes = [np.inf, -np.inf, LARGEST, -LARGEST, -0.0, 5e-324]
        part[rng.random(len(part)) < rng.choice([0, 0.001, 0.3])] = rng.choice(extremes)
        parts.append([part, np.sort(part), np.sort(part)[::-1]][rng.integers(3)])
    return parts


@pytest.mark.kernels
@pytest.mark.parametrize("seed", range(60))
def test_guarantees_hold_on_any_input(seed):
    rng = np.random.default_rng(seed)
    parts = nasty(rng)
    sizes = rng.choice([4, 5, 9, 40, 300, 1000], len(parts))
    shards = [filled(part, size=size) for part, size in zip(parts, sizes, strict=True)]
    x = np.concatenate(parts)
    ordered = np.sort(x)
    for agent in filled(x, size=sizes[0]), merged(shards, tree=seed % 2 == 0):
        agent = og.IQAgent.from_bytes(agent.to_bytes())
        assert (agent.count, agent.min, agent.max) == (len(x), ordered[0], ordered[-1])
        assert_bounds_hold(agent, ordered)
        assert never_decreases(agent.cdf(ordered))
        assert np.all(agent.cdf(agent.cdfinv(GRID)) >= GRID - 1e-15)
        assert np.all(agent.cdfinv(agent.cdf(ordered)) <= ordered)
        method = METHODS[seed % len(METHODS)]
        exact = filled(x, size=max(len(x), 4)).quantile(GRID, method=method)
        low, high = agent.bounds(GRID, method=method)
        assert np.all((low <= exact) & (exact <= high))
        assert never_decreases(agent.quantile(GRID, method=method))


def test_the_receiver_keeps_its_size(rng):
    x = rng.normal(size=200_000)
    small = filled(x[:100], size=50)
    small.merge(filled(x[100:], size=5000))
    assert "size=50" in repr(small)
    assert len(small.to_bytes()) < 50 * 48 + 512 * 8 + 200 + 8192
    assert_bounds_hold(small, np.sort(x))


def test_a_larger_size_is_more_accurate(rng):
    x = rng.lognormal(size=10**6)
    errors = [
        rank_error(np.sort(x), SCORED, filled(x, size=size).quantile(SCORED))
        for size in (100, 1000, 10_000)
    ]
    assert errors[0] > 1.5 * errors[1] > 2.25 * errors[2]


def test_expected_shortfall_is_well_within_its_sampling_error(rng):
    x = np.sort(rng.lognormal(0, 1.5, 10**6))
    p = np.array([0, 0.5, 0.9, 0.99, 0.999])
    exact = [x[round(share * len(x)) :].mean() for share in p]
    np.testing.assert_allclose(filled(rng.permutation(x)).expected_shortfall(p), exact, rtol=1e-3)


@pytest.mark.parametrize("weighted", [False, True])
def test_memory_stays_within_its_limits(weighted, rng):
    agent = og.IQAgent()
    for part in np.array_split(HARD["random walk"](rng, 400_000), 700):
        agent.add(part, weights=rng.random(len(part)) if weighted else None)
        agent.quantile(0.5)
        assert sys.getsizeof(agent) <= (256 + 8) * 1024
        assert len(agent.to_bytes()) <= (168 if weighted else 120) * 1024
    assert sys.getsizeof(agent) > 100 * 1024 > 100 * sys.getsizeof(filled(range(10)))


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak memory in Linux's unit")
@pytest.mark.unsanitized
def test_the_process_does_not_grow_over_a_billion_values():
    run = python(
        "import resource\n"
        "peak = lambda: resource.getrusage(resource.RUSAGE_SELF).ru_maxrss\n"
        "x, agent = np.random.default_rng(0).normal(size=10**6), og.IQAgent()\n"
        "for i in range(1000):\n"
        "    x += 1e-7; agent.add(x); agent.quantile(0.5)\n"
        "    if i == 10: start = peak()\n"
        "print(agent.count, peak() - start)"
    )
    count, growth_in_kib = map(int, run.stdout.split())
    assert count == 10**9
    assert growth_in_kib < 1024
