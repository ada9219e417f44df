import multiprocessing
import pickle
import re
import sys
import tracemalloc
from concurrent.futures import Future, ProcessPoolExecutor

import numpy as np
import pytest
import workloads
from samplers import failing, lognormal, portfolio, two_outputs
from scipy import stats
from support import covers, filled, holds_level

import ogive as og


def recorded(sampler, **options):
    seen = []

    def draw(rng, size):
        seen.append(sampler(rng, size))
        return seen[-1]

    return og.simulate(draw, **options), np.concatenate(seen)


@pytest.mark.parametrize("n", [2, 3, 17, 900, 123_457])
@pytest.mark.filterwarnings("ignore:too few draws for the mean")
def test_a_fixed_run_summarises_exactly_its_draws(n):
    result, x = recorded(lognormal, n=n, rng=1)
    assert len(set(x)) == result.n == result.agent.count == result.trace["n"][-1] == n
    assert (result.converged, result.quantiles) == (True, None)
    assert result.mean.confidence_interval == pytest.approx(og.mean_ci(x).confidence_interval)
    p = np.linspace(0, 1, 501)
    low, high = result.agent.bounds(p)
    assert np.all((low <= og.quantile(x, p)) & (og.quantile(x, p) <= high))
    assert n > 1000 or np.array_equal(low, high)


@pytest.mark.parametrize("name", ["20 clusters", "pareto 0.5", "u-shaped", "charm prices"])
@pytest.mark.filterwarnings("ignore:too few draws for the mean")
def test_the_agent_is_as_accurate_as_one_fed_directly(name):
    result, x = recorded((workloads.HARD | workloads.ROUNDED)[name], n=10**6, rng=1)
    x.sort()
    assert workloads.rank_error(x, workloads.SCORED, result.agent.quantile(workloads.SCORED)) < 0.5
    assert workloads.widest_bounds(result.agent, x) < 0.01


def test_the_portfolio_takes_about_the_draws_that_theory_says():
    result = og.simulate(portfolio, rel_error=0.01, rng=3)
    assert covers(result.mean, 234.852092)
    assert result.mean.confidence_interval.high <= 1.01 * result.mean.estimate
    assert 54_000 < result.n < 62_000
    assert result.moments.std == pytest.approx(280.705909, rel=0.02)
    assert result.trace["high"][-1] == result.mean.confidence_interval.high


def test_several_outputs_and_quantiles():
    result = og.simulate(two_outputs, quantiles=[[0.1, 0.5, 0.9]], abs_error=0.1, rng=1)
    low, high = result.quantiles.confidence_interval
    assert low.shape == result.trace["low"].shape[1:] == (1, 3, 2)
    assert np.all(high - low <= 0.2)
    assert result.quantiles.estimate[0, :, 0] == pytest.approx([-0.2816, 1, 2.2816], abs=0.02)
    np.testing.assert_array_equal(
        result.agent[1].interval([0.1, 0.5, 0.9]).confidence_interval.low, low[0, :, 1]
    )
    assert result.mean.estimate == pytest.approx([1, 11], rel=0.02)
    assert result.moments.covariance[0, 1] == pytest.approx(10, rel=0.02)
    assert pickle.loads(pickle.dumps(result)) == result


def test_simultaneous_intervals_are_wider():
    apart = og.simulate(two_outputs, n=5000, quantiles=0.5, rng=1)
    joint = og.simulate(
        two_outputs, n=5000, quantiles=0.5, rng=1, simultaneous=True, confidence_level=0.9
    )
    np.testing.assert_allclose(joint.mean.confidence_interval, apart.mean.confidence_interval)
    np.testing.assert_array_equal(
        joint.quantiles.confidence_interval, apart.quantiles.confidence_interval
    )


@pytest.mark.parametrize(
    ("law", "mean"),
    [
        (stats.norm(3), 3),
        (stats.poisson(3), 3),
        (stats.multivariate_normal([1, 2]), [1, 2]),
        (filled([1, 2, 6]), 3),
        (filled([1, 3], og.ClassicIQAgent), 2),
        (og.Binned([0, 2, 6], [1, 1]), 2.5),
    ],
)
@pytest.mark.filterwarnings("ignore:too few draws for the mean")
def test_laws_serve_as_samplers(law, mean):
    assert og.simulate(law, n=20_001, rng=0).mean.estimate == pytest.approx(mean, abs=0.05)
    assert og.simulate(law, n=51, rng=0).n == 51  # ends with a batch of one


class Measuring:
    """An executor that notes how much travels back."""

    most = 0

    def submit(self, function, *arguments):
        data = pickle.dumps(function(*pickle.loads(pickle.dumps(arguments))))
        self.most = max(self.most, len(data))
        future = Future()
        future.set_result(pickle.loads(data))
        return future


def test_nothing_depends_on_who_draws():
    options = {"quantiles": 0.99, "rel_error": 0.003, "rng": 7}
    expected = og.simulate(two_outputs, **options)
    assert og.simulate(two_outputs, workers=3, **options) == expected
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        assert og.simulate(two_outputs, executor=pool, **options) == expected
    assert og.simulate(two_outputs, **options | {"rng": 8}) != expected


def test_only_summaries_travel_back_and_memory_is_constant():
    executor = Measuring()
    tracemalloc.start()
    og.simulate(lognormal, n=10**7, executor=executor, rng=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert executor.most < 32_000
    assert peak < 4e6


@pytest.mark.parametrize(
    ("sampler", "options", "truth"),
    [
        (lognormal, {"rel_error": 0.05}, np.exp(0.5)),
        (lambda rng, n: rng.random(n) < 0.01, {"abs_error": 0.01}, 0.01),
        (lambda rng, n: rng.random(n) < 0.002, {"rel_error": 0.5}, 0.002),
        (lognormal, {"quantiles": 0.99, "rel_error": 0.2}, stats.lognorm.ppf(0.99, 1)),
    ],
)
def test_sequential_runs_cover(sampler, options, truth):
    results = [og.simulate(sampler, rng=seed, **options) for seed in range(200)]
    assert all(result.converged for result in results)
    assert holds_level([covers(result.quantiles or result.mean, truth) for result in results])


@pytest.mark.parametrize(
    ("sampler", "options", "cause"),
    [
        (lambda rng, n: np.zeros(n), {}, "no spread"),
        (lambda rng, n: np.ones(n), {"quantiles": 0.5}, "no spread"),
        (lambda rng, n: rng.random(n) < 1e-4, {}, "too few draws lie in the tail"),
        (lambda rng, n: rng.normal(0, 1e3, n), {}, "half-width is 6.*where 1 was asked"),
    ],
)
def test_a_run_that_cannot_converge_says_why(sampler, options, cause):
    with pytest.warns(og.OgiveWarning, match=f"max_n=100,000.*{cause}"):
        result = og.simulate(sampler, abs_error=1, max_n=100_000, rng=1, **options)
    assert (result.converged, result.n) == (False, 100_000)


def test_a_small_agent_ends_the_run_and_is_named():
    with pytest.warns(og.OgiveWarning, match="size=16 cannot resolve.*raise size"):
        result = og.simulate(lognormal, quantiles=0.99, rel_error=1e-3, size=16, rng=1)
    assert not result.converged
    assert result.n < 10**7
    assert covers(result.quantiles, stats.lognorm.ppf(0.99, 1))


def test_the_default_agent_grows_as_needed(rng):
    atoms = np.sort(rng.normal(size=5001))
    result = og.simulate(lambda r, n: r.choice(atoms, n), quantiles=0.5, abs_error=2e-3, rng=1)
    assert result.converged
    assert covers(result.quantiles, atoms[2500])
    assert "size=1000)" not in repr(result.agent)


def test_an_agent_too_large_for_an_index_counts_too():
    result, x = recorded(lognormal, n=300_000, size=100_000, rng=1)
    assert result.agent.quantile(0.3) == pytest.approx(np.quantile(x, 0.3), rel=1e-4)


@pytest.mark.parametrize("after", [0, 5])
@pytest.mark.parametrize(
    ("how", "error", "cause"),
    [
        (lambda n: np.ones(n + 1), ValueError, "must draw.*got shape"),
        (lambda n: 1.0, ValueError, "must draw.*got shape"),
        (lambda n: np.ones((n, 2, 2)), ValueError, "must draw.*got shape"),
        (lambda n: np.full(n, np.nan), ValueError, "got NaN"),
        (lambda n: np.full(n, np.inf), ValueError, "infinite"),
        (lambda n: ["a"] * n, TypeError, "sampler's draws.*text"),
        (lambda n: None, TypeError, "sampler's draws.*None"),
        (lambda n: {}["rate"], KeyError, "rate"),
    ],
)
def test_a_bad_sampler_gets_a_clear_error(after, how, error, cause):
    with pytest.raises(error, match=cause):
        og.simulate(failing(lognormal, after, how), n=10_000, workers=2)


@pytest.mark.parametrize(
    ("sampler", "options", "error", "cause"),
    [
        (lognormal, {}, ValueError, "either n, or a precision"),
        (lognormal, {"n": 9, "abs_error": 1}, ValueError, "either n, or a precision"),
        (lognormal, {"rel_error": 0}, ValueError, "rel_error must be"),
        (lognormal, {"n": 9, "quantiles": 99}, ValueError, "pass 0.99"),
        (lognormal, {"n": 9, "executor": 4}, TypeError, "executor must be"),
        (stats.gamma, {"n": 9}, TypeError, r"gamma\(a\)"),
        ([1, 2], {"n": 9}, TypeError, "sampler must be"),
    ],
)
def test_bad_arguments_are_named(sampler, options, error, cause):
    with pytest.raises(error, match=cause):
        og.simulate(sampler, **options)


@pytest.mark.parametrize("tqdm", [True, False])
def test_progress_shows_draws_rate_and_half_width(tqdm, capsys, monkeypatch):
    if not tqdm:
        monkeypatch.setitem(sys.modules, "tqdm.auto", None)
    result = og.simulate(lognormal, quantiles=0.9, rel_error=0.05, progress=True, rng=1)
    assert re.search(
        rf"{result.n} draws.*/s.*half-width 0\.1", capsys.readouterr().err.replace(",", "")
    )
    assert result == og.simulate(lognormal, quantiles=0.9, rel_error=0.05, rng=1)
