import numpy as np
import pytest
import workloads
from scipy import stats
from support import filled
from workloads import SCORED

import ogive as og

P = np.array([0.05, 0.3, 0.5, 0.9, 0.99])


def plausible(hits, trials, level):
    """Whether a true coverage of at least `level` could well give so few hits."""
    return stats.binom.cdf(hits, trials, level) > 1e-3


@pytest.mark.parametrize("alternative", ["two-sided", "less", "greater"])
def test_an_exact_agent_gives_scipy_s_interval(alternative, rng):
    x = rng.normal(size=900)
    result = filled(x).interval(P, confidence_level=0.9, alternative=alternative)
    for p, low, high in zip(P, *result.confidence_interval, strict=True):
        test = stats.quantile_test(x, p=p, alternative=alternative)
        assert (low, high) == tuple(test.confidence_interval(0.9))
    np.testing.assert_array_equal(result.estimate, np.quantile(x, P, method="inverted_cdf"))
    assert (result.n, result.confidence_level, result.standard_error) == (900, 0.9, None)


@pytest.mark.parametrize(
    ("law", "size", "n"),
    [
        (stats.lognorm(1), 1000, 500),
        (stats.lognorm(1), 1000, 30_000),
        (stats.lognorm(2), 16, 50_000),
        (stats.norm(), 50, 100_000),
        (stats.cauchy(), 4, 5000),
        (stats.geom(0.002), 100, 30_000),
    ],
)
def test_it_covers_at_its_level(law, size, n, rng):
    truth = law.ppf(P)
    hits = np.zeros(len(P))
    for _ in range(300):
        agent = filled(law.rvs(n, random_state=rng), size=size)
        low, high = agent.interval(P, dependent=False).confidence_interval
        hits += (low <= truth) & (truth <= high)
    assert plausible(hits, 300, 0.95).all(), hits


def test_ignoring_the_summary_s_error_would_not_cover(rng):
    law, n = stats.lognorm(2), 50_000
    ends = stats.binom.interval(0.95, n, P)
    hits = np.zeros(len(P))
    for _ in range(100):
        low, high = filled(law.rvs(n, random_state=rng), size=16).cdfinv(np.divide(ends, n))
        hits += (low <= law.ppf(P)) & (law.ppf(P) <= high)
    assert not plausible(hits, 100, 0.95).all()


@pytest.mark.shared
def test_it_is_hardly_wider_than_the_exact_interval():
    for name, x in list(workloads.panel().streams())[:6]:
        low, high = filled(x).interval(SCORED, dependent=False).confidence_interval
        first, last = np.array(stats.binom.interval(0.95, len(x), SCORED), int)
        x.sort()
        assert np.all(high - low <= 1.25 * (x[last] - x[first - 1])), name


def test_an_end_that_cannot_be_bounded_is_infinite_with_the_n_needed():
    with pytest.warns(og.OgiveWarning, match="too few values in the tail.*n >= 368") as caught:
        low, high = filled(range(367)).interval(0.99).confidence_interval
    assert np.isfinite(low)
    assert high == np.inf
    assert caught[0].filename == __file__
    assert filled(range(368)).interval(0.99).confidence_interval.high == 367


def test_simultaneous_intervals_share_the_risk():
    agent = filled(range(999))
    together = agent.interval(P, simultaneous=True)
    apart = agent.interval(P, confidence_level=0.99)
    np.testing.assert_array_equal(together.confidence_interval, apart.confidence_interval)


@pytest.mark.parametrize("doublings", [30, 40, 55])
def test_a_huge_count_has_an_interval(doublings):
    agent = filled(range(1, 101))
    for _ in range(doublings):
        agent.merge(agent)
    low, high = agent.interval([1e-9, 0.5, 0.505, 1 - 1e-9]).confidence_interval
    assert (low.tolist(), high.tolist()) == ([1, 50, 51, 100], [1, 51, 51, 100])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"p": 1}, "p must be strictly between 0 and 1, got 1"),
        ({"p": 0.5, "confidence_level": 95}, r"confidence_level .*pass 0\.95"),
        ({"p": 0.5, "alternative": "both"}, "alternative must be one of 'two-sided'"),
    ],
)
def test_bad_arguments_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        filled(range(100)).interval(**options)
