from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats
from support import covers, holds_level

import ogive as og

CAUCHY, NORMAL = stats.cauchy(), stats.norm()


@pytest.mark.parametrize(
    ("h", "target", "proposal", "offset", "variance"),
    [
        (lambda x: x > 2, CAUCHY, CAUCHY, 0, 0.125803),
        (lambda x: (abs(x) > 2) / 2, CAUCHY, CAUCHY, 0, 0.052011),
        (lambda x: -1.0 * (abs(x - 1) <= 1), CAUCHY, stats.uniform(0, 2), 0.5, 0.028509),
        (lambda x: x > 2, CAUCHY, stats.pareto(1, scale=2), 0, 9.5525e-5),  # x = 1 / y
    ],
)
def test_four_ways_to_a_cauchy_tail(h, target, proposal, offset, variance):
    result = og.importance_sampling(h, target, proposal, n=400_000, rng=1)
    assert abs(offset + result.estimate - 0.147584) < 3 * result.standard_error
    assert result.standard_error**2 * result.n == pytest.approx(variance, rel=0.01)


def test_a_far_tail_needs_logs_and_gets_no_warning():
    result = og.importance_sampling(lambda x: x > 35, NORMAL, stats.norm(35), n=200_000, rng=1)
    assert result.estimate == pytest.approx(NORMAL.sf(35), rel=0.05, abs=0)
    assert 0 < result.standard_error < result.estimate / 30


@pytest.mark.parametrize("constant", [-5000, 0, 5000])
def test_self_normalising_ignores_a_factor(constant):
    x = stats.t(4).rvs(10_000, random_state=np.random.default_rng(1))
    w = NORMAL.pdf(x) / stats.t(4).pdf(x)
    mean = w @ x**2 / w.sum()
    result = og.importance_sampling(
        lambda x: np.c_[x**2, x**2 + 1e9],
        lambda x: constant - x**2 / 2,
        stats.t(4),
        n=10_000,
        self_normalized=True,
        rng=1,
    )
    assert result.estimate - [0, 1e9] == pytest.approx([mean, mean], abs=1e-6)
    assert result.standard_error == pytest.approx(np.linalg.norm(w * (x**2 - mean)) / w.sum(), 1e-3)
    assert result.effective_sample_size == pytest.approx(w.sum() ** 2 / (w @ w))


@pytest.mark.parametrize("normalised", [False, True])
def test_coverage(normalised):
    options = {"n": 2000, "self_normalized": normalised}
    wide = stats.norm(0.5, 2)
    results = [
        og.importance_sampling(np.square, NORMAL, wide, rng=s, **options) for s in range(400)
    ]
    assert holds_level([covers(result, 1) for result in results])


def test_discrete_and_multivariate_laws_and_mixtures():
    wide = og.random.Mixture([stats.norm(0, 3), stats.norm(2)], [0.5, 0.5])
    plane = stats.multivariate_normal([1, 2]), stats.multivariate_normal([1, 2], 2)
    for h, target, proposal, truth in [
        (lambda x: x, stats.poisson(3), stats.poisson(4), 3),
        (lambda x: x, stats.bernoulli(0.1), og.random.Discrete([0, 1, 2], [0.2, 0.4, 0.4]), 0.1),
        (lambda x: np.log(x, where=x > 0, out=x * np.nan), stats.lognorm(0.3, scale=np.e), wide, 1),
        (lambda x: x, *plane, [1, 2]),
    ]:
        result = og.importance_sampling(h, target, proposal, n=65_537, rng=1)
        assert result.estimate == pytest.approx(truth, rel=0.03)


@pytest.mark.parametrize("normalised", [False, True])
@pytest.mark.parametrize("proposal", [stats.norm(4), stats.norm(0, 0.3)])
def test_a_few_heavy_weights_are_warned_of(proposal, normalised):
    with pytest.warns(og.OgiveWarning, match="a few weights carry the estimate"):
        og.importance_sampling(
            np.square, NORMAL, proposal, n=20_000, self_normalized=normalised, rng=1
        )


def test_a_much_heavier_weight_may_come_late():
    draws = iter([np.zeros(65_536), np.array([1.0, 3.0])])
    proposal = SimpleNamespace(rvs=lambda size, random_state: next(draws), logpdf=np.zeros_like)
    with pytest.warns(og.OgiveWarning, match="about 2 of 65,538"):
        result = og.importance_sampling(
            abs, lambda x: 2000.0 * (x > 0), proposal, n=65_538, self_normalized=True
        )
    assert result.estimate == pytest.approx(2)


@pytest.mark.parametrize(
    ("h", "target", "cause"),
    [
        (np.sin, lambda x: x * np.nan, "target's log density is NaN"),
        (np.sin, stats.uniform(99), "every weight is 0"),
        (np.sum, NORMAL, "h must give a number or a row for each"),
        (lambda x: x * np.inf, NORMAL, "h must be finite"),
    ],
)
def test_each_fault_is_named(h, target, cause):
    with pytest.raises(ValueError, match=cause):
        og.importance_sampling(h, target, NORMAL, n=100)
