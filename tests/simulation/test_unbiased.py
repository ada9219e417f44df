import numpy as np
import pytest
from samplers import two_outputs
from scipy import stats
from support import covers, holds_level

import ogive as og


def test_it_has_no_bias_where_the_plug_in_estimate_plainly_has_one(rng):
    plug_in = og.mean_ci(rng.exponential(size=(100_000, 9)).mean(axis=1) ** 2)  # at the same cost
    result = og.unbiased(stats.expon(), np.square, n=100_000, n0=1, rng=1)
    assert plug_in.confidence_interval.low > 1.1
    assert covers(result, 1)
    assert result.standard_error < 0.02


def test_coverage():
    def run(seed):
        return og.unbiased(lambda r, n: r.exponential(size=n), np.log, n=200, n0=5, rng=seed)

    assert holds_level([covers(run(seed), 0) for seed in range(200)])


def test_several_means_a_vector_g_and_any_workers():
    def run(workers):
        return og.unbiased(two_outputs, lambda a, b: [b / a, a], n=300, rng=2, workers=workers)

    assert covers(run(1), [11, 1])
    assert run(1) == run(3)


def test_long_replicates_are_drawn_in_chunks():
    sizes = []

    def uniform(rng, size):
        sizes.append(size)
        return rng.random(size)

    assert og.unbiased(uniform, np.exp, n=4, n0=18, rng=0).estimate == pytest.approx(
        np.exp(0.5), 2e-3
    )
    assert max(sizes) <= 2**17 < sum(sizes) / 8


def test_an_undefined_g_is_named():
    with pytest.raises(ValueError, match=r"g is not finite.*larger n0"):
        og.unbiased(stats.bernoulli(0.1), lambda m: 1 / m, n=100, n0=1, rng=0)
