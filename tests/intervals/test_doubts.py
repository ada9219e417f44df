"""An interval that cannot be trusted says so, and the remedy that it names works."""

import warnings

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import covers, filled, holds_level

import ogive as og

TWO_EVENTS = np.isin(np.arange(10_000), [1234, 7777])


def warns(cause):
    return pytest.warns(og.OgiveWarning, match=cause)


def test_a_handful_of_values_that_make_up_the_variance(rng):
    for x in rng.standard_cauchy(10**5), TWO_EVENTS, np.arange(100) % 30 == 7:
        for call in (
            og.mean_ci,
            lambda x: filled(x, og.Moments).interval(dependent=False),
            lambda x: og.delta(x, lambda mean: 2 * mean),
            lambda x: og.ratio_ci(x, np.ones(len(x))),
            lambda x: og.root_ci(x, lambda x, theta: x - theta, (-1e6, 1e6)),
        ):
            with warns("a handful of the"):
                call(x)


@pytest.mark.parametrize("n", [5, 30, 200, 2000])
def test_ordinary_samples_seldom_warn(n, rng):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for x in rng.gamma(2, size=(200, n)):
            og.mean_ci(x), og.delta(x + 1, np.log)
    assert len(caught) < 10


def test_simulate_follows_normality():
    for sampler, n in (stats.cauchy(), 10**5), (stats.bernoulli(2e-4), 20_000):
        with warns("too few draws for the mean"):
            og.simulate(sampler, n=n, rng=1)
    assert covers(og.simulate(stats.bernoulli(2e-4), n=10**6, rng=1).mean, 2e-4)
    assert covers(og.simulate(stats.cauchy(), n=10**5, quantiles=0.5, rng=1).quantiles, 0)


def test_a_function_that_bends(rng):
    with warns("far from linear"):
        og.delta(rng.normal(0, 8, 50), np.exp)
    assert covers(og.delta(rng.normal(0, 8, 50_000), np.exp, confidence_level=0.999), 1)


def test_chains_that_seldom_meet_an_event():
    def interval(n):
        return og.mcmc.metropolis(lambda x: -x * x / 2, 0.0, n, rng=0).interval(lambda x: x > 3)

    with warns("too few effective draws"):
        interval(2000)
    assert interval(40_000).estimate == pytest.approx(stats.norm.sf(3), rel=0.4)


@pytest.mark.parametrize("method", ["sectioning", "jackknife", "bootstrap"])
def test_a_thin_tail_and_ties(method, rng):
    with warns("too few values in the tail|too small"):
        og.quantile_ci(rng.normal(size=1000), 0.99, method=method, rng=0)
    x = np.where(rng.random(4000) < 0.04, 0, rng.normal(size=4000))
    x[np.argsort(x)[1999:2140]] = np.sort(x)[1999]
    with warns("tied at the 0.5 quantile|degenerate"):
        og.quantile_ci(x, 0.5, method=method, rng=0)


@pytest.mark.parametrize("step", [1, -1])
def test_block_maxima_need_a_random_order(step, rng):
    x = np.sort(rng.normal(size=5000))[::step]
    with warns("sorted.*random order"):
        og.quantile_ci(x, 0.9, block_maxima=5)
    with warns("shuffle"):
        og.quantile_ci(x + rng.normal(0, 0.01, 5000), 0.9, block_maxima=5)
    shuffled = og.quantile_ci(rng.permutation(x), 0.9, block_maxima=5)
    assert shuffled.estimate == pytest.approx(stats.norm.ppf(0.9), abs=0.1)


def test_indexes_that_differ():
    x = pd.Series([4.0, 5, 6, 7])
    with warns("x and y have different pandas indexes"):
        og.ratio_ci(x, x[::-1])


@pytest.mark.parametrize(("k", "ends"), [(2, (2.4222e-5, 7.2228e-4)), (0, (0, 3.6882e-4))])
def test_worked_binomial_intervals(k, ends, rng):
    result = og.mean_ci(rng.permutation(np.arange(10_000) < k), method="binomial")
    assert result.confidence_interval == pytest.approx(ends, rel=3e-5)


@pytest.mark.parametrize(("k", "n"), [(0, 10_000), (2, 10_000), (17, 40), (9, 9), (1, 10**6)])
def test_the_binomial_interval_is_scipy_s(k, n, rng):
    x = rng.permutation(np.arange(n) < k)
    expected = stats.binomtest(k, n).proportion_ci()
    for a in x, filled(x, og.Moments):
        result = og.mean_ci(a, method="binomial", dependent=False)
        assert result.confidence_interval == pytest.approx(tuple(expected), rel=1e-6, abs=2e-12)
        assert (result.estimate, result.method) == (k / n, "binomial")
    less = og.mean_ci(x, method="binomial", alternative="less", dependent=False)
    high = stats.binomtest(k, n, alternative="less").proportion_ci().high
    assert less.confidence_interval == (-np.inf, pytest.approx(high))


@pytest.mark.parametrize("x", [[0, 1, 2], [0.5] * 9, [0, 1] * 5000 + [0.99], [0, 1e200], [0, 1e-6]])
def test_the_binomial_interval_refuses_other_values(x):
    with pytest.raises(ValueError, match="all 0 or 1"):
        og.mean_ci(x, method="binomial")


@pytest.mark.filterwarnings("ignore::ogive.OgiveWarning")
def test_the_binomial_interval_of_events_in_bursts(rng):
    samples = np.repeat(rng.random((300, 1000)) < 0.02, 10, axis=1)
    for dependent in True, False:
        hits = [
            covers(og.mean_ci(x, method="binomial", dependent=dependent), 0.02) for x in samples
        ]
        assert (np.mean(hits) > 0.92) == dependent
    assert not holds_level(hits)
