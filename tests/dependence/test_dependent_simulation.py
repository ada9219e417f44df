"""`simulate` with a sampler whose draws within one call depend on one another."""

import numpy as np
import pytest
from subjects import SMOOTH, P, facts, heard, width
from support import covers

import ogive as og


def test_the_mean_and_quantiles_cover(rng):
    runs = [heard(og.simulate, SMOOTH.draw, n=50_000, quantiles=P, rng=rng) for _ in range(80)]
    assert np.mean([bool(text) for _, text in runs]) <= 0.15
    results = [result for result, _ in runs]
    assert np.mean([covers(r.mean, 0) for r in results]) >= 0.86
    assert np.mean([covers(r.quantiles, SMOOTH.quantile(P)) for r in results]) >= 0.86
    plain = [r.agent.interval(P, dependent=False) for r in results]
    assert np.mean([covers(result, SMOOTH.quantile(P)) for result in plain]) <= 0.7
    sizes = [r.mean.effective_sample_size for r in results]
    assert np.median(sizes) == pytest.approx(50_000 / 19, rel=0.25)


@pytest.mark.parametrize("p", [None, P])
def test_a_run_goes_on_until_the_honest_interval_is_narrow_enough(p, rng):
    goal = {"abs_error": 0.05, "quantiles": p, "rng": rng}
    results = [heard(og.simulate, SMOOTH.draw, **goal)[0] for _ in range(60)]
    found = [r.mean if p is None else r.quantiles for r in results]
    assert all(r.converged for r in results)
    assert max(map(width, found)) <= 0.1
    assert np.mean([covers(one, 0 if p is None else SMOOTH.quantile(p)) for one in found]) >= 0.85
    independent = og.simulate(lambda rng, size: rng.normal(size=size), **goal)
    assert np.median([r.n for r in results]) > 4 * independent.n


def test_a_sampler_that_repeats_one_draw_covers_or_warns(rng):
    def repeated(rng, size):
        return np.full(size, rng.normal())

    runs = [heard(og.simulate, repeated, n=20_000, rng=rng) for _ in range(60)]
    assert np.mean([covers(result.mean, 0) or bool(text) for result, text in runs]) >= 0.88


def test_independent_draws_keep_the_independent_intervals(rng):
    def uniform(rng, size):
        return rng.random(size)

    runs = [heard(og.simulate, uniform, n=20_000, quantiles=P, rng=rng) for _ in range(60)]
    assert np.mean([bool(text) for _, text in runs]) <= 0.05
    assert np.mean([result.mean.method == "t" for result, _ in runs]) >= 0.85
    assert np.mean([result.quantiles.method == "order" for result, _ in runs]) >= 0.85


def test_each_output_has_its_own_effective_size_whatever_the_workers():
    def pairs(rng, size):
        return np.column_stack([rng.normal(size=size), SMOOTH.draw(rng, size)])

    one, two = (
        og.simulate(pairs, n=100_000, quantiles=[0.25, 0.5, P], rng=1, workers=workers)
        for workers in (1, 2)
    )
    assert (facts(one.mean), facts(one.quantiles)) == (facts(two.mean), facts(two.quantiles))
    assert one.quantiles.effective_sample_size.shape == (3, 2)
    for result in one.mean, one.quantiles:
        independent, dependent = result.effective_sample_size.T
        assert np.all(dependent < independent / 3)
