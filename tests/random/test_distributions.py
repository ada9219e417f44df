"""Every kind of distribution that SciPy has, through the functions that take one."""

import functools
import pickle
import types

import numpy as np
import pytest
from scipy import stats

import ogive as og
from ogive.random import Mixture, accept_reject, inverse_transform


class Triangle(stats.rv_continuous):
    def _cdf(self, x):
        return x**2

    def _pdf(self, x):
        return 2 * x

    def _ppf(self, p):
        return np.sqrt(p)


def needs(name):
    if not hasattr(stats, name):
        pytest.skip(f"this SciPy has no {name}")
    return getattr(stats, name)


def normal(**parameters):
    return needs("Normal")(**parameters)


def binomial(p=0.3):
    return needs("Binomial")(n=10, p=p)


def made_poisson():
    needs("Binomial")  # since which make_distribution takes discrete ones
    return stats.make_distribution(stats.poisson)(mu=3.0)


def histogram():
    return stats.rv_histogram(([1, 1], [0, 1, 2]), density=False)


def listed():
    return stats.rv_discrete(values=([0, 1, 2], [0.25, 0.5, 0.25]))


# Each with a frozen twin, or the twin's cdf at the same points.
CONTINUOUS = {
    "frozen": (lambda: stats.gamma(2), stats.chi2(4, scale=0.5)),
    "histogram": (histogram, stats.uniform(0, 2)),
    "subclass": (lambda: Triangle(a=0, b=1)(), stats.beta(2, 1)),
    "new": (lambda: normal(mu=1, sigma=2), stats.norm(1, 2)),
    "made": (lambda: needs("make_distribution")(stats.gamma)(a=2.0), stats.gamma(2)),
    "shifted": (lambda: 2 * normal() + 1, stats.norm(1, 2)),
    "exp": (lambda: needs("exp")(normal()), stats.lognorm(1)),
    "folded": (lambda: needs("abs")(normal()), stats.halfnorm()),
    "truncated": (lambda: needs("truncate")(normal(), -1, 2), stats.truncnorm(-1, 2)),
    "order": (
        lambda: needs("order_statistic")(needs("Uniform")(a=0, b=1), r=2, n=5),
        stats.beta(2, 4),
    ),
    "mixture": (lambda: needs("Mixture")([normal(), normal()]), stats.norm()),
}
DISCRETE = {
    "frozen": (lambda: stats.nbinom(1, 0.4, loc=1), stats.geom(0.4)),
    "listed": (listed, stats.binom(2, 0.5)),
    "listed and shifted": (lambda: listed()(loc=3), stats.binom(2, 0.5, loc=3)),
    "new": (binomial, stats.binom(10, 0.3)),
    "made": (made_poisson, stats.poisson(3)),
}


@pytest.fixture(
    params=[*CONTINUOUS.values(), *DISCRETE.values()],
    ids=[*CONTINUOUS, *(f"discrete {name}" for name in DISCRETE)],
)
def twins(request):
    make, twin = request.param
    return make(), twin


def test_draws_are_the_twins_quantiles(twins):
    for low in None, twins[1].ppf(0.3) + 0.01:
        ours, expected = (inverse_transform(one, 20, low=low, rng=0) for one in twins)
        np.testing.assert_allclose(ours, expected, rtol=1e-6)


def test_a_mixture_has_the_twins_cdf(twins):
    one, twin = twins
    x = np.linspace(-1, 5, 25)
    expected = (twin.cdf(x) + (x >= 0)) / 2
    np.testing.assert_allclose(Mixture([0, one], [0.5, 0.5]).cdf(x), expected, atol=1e-9)


def test_ks_measures_the_twins_distance(twins):
    x = twins[1].rvs(size=40, random_state=0)
    ours, expected = (og.ks_test(x, one, n_resamples=3, rng=0) for one in twins)
    assert ours.statistic == pytest.approx(expected.statistic)
    assert ours.params is None


def test_it_serves_as_proposal_and_target(twins):
    for target, proposal in twins, twins[::-1]:
        result = og.importance_sampling(lambda x: x, target, proposal, n=500, rng=0)
        assert result.effective_sample_size == pytest.approx(500)
        assert abs(result.estimate - twins[1].mean()) < 4 * result.standard_error


MULTIVARIATE = {
    "multivariate_normal": (([1, 2],), [1, 2]),
    "multivariate_t": (([1, 2], np.eye(2), 30), [1, 2]),
    "dirichlet": (([1, 3],), [0.25, 0.75]),
    "wishart": ((5, np.eye(2)), 5 * np.eye(2)),
    "invwishart": ((23, np.eye(2)), np.eye(2) / 20),
    "matrix_normal": ((np.ones((2, 3)),), np.ones((2, 3))),
    "multinomial": ((8, [0.25, 0.75]), [2, 6]),
    "multivariate_hypergeom": (([10, 30], 8), [2, 6]),
    "random_table": (([4, 4], [4, 4]), np.full((2, 2), 2)),
    "vonmises_fisher": (([0, 0, 1], 2), [0, 0, 1 / np.tanh(2) - 0.5]),
    "normal_inverse_gamma": ((1, 1, 21, 20), [1, 1]),
    "gaussian_kde": (([[0, 1, 2, 5], [1, 0, 4, 3]],), [2, 2]),
}


@pytest.mark.parametrize("name", MULTIVARIATE)
def test_multivariate_ones_give_their_means(name):
    arguments, mean = MULTIVARIATE[name]
    one = needs(name)(*arguments)
    result = og.importance_sampling(lambda x: x, one, one, n=500, rng=0)
    assert np.all(abs(result.estimate - np.array(mean)) < 4 * result.standard_error)
    with pytest.raises(TypeError, match="of one variable"):
        inverse_transform(one, 3)


@pytest.mark.parametrize(
    ("name", "shape"),
    [("ortho_group", (3, 3)), ("special_ortho_group", (3, 3)), ("uniform_direction", (3,))],
)
def test_ones_without_a_density_are_samplers(name, shape):
    draws = accept_reject(needs(name)(3), lambda x: np.ones(len(x), bool), 2, rng=0).draws
    assert draws.shape == (2, *shape)
    np.testing.assert_allclose(np.linalg.norm(draws, axis=-1), 1)


def test_a_binomials_cdf_is_not_interpolated():
    x = stats.binom(10, 0.25).rvs(size=500, random_state=0)
    assert og.ks_test(x, binomial(), n_resamples=199, rng=0).pvalue <= 0.005
    assert Mixture([0, binomial()], [0.5, 0.5]).ppf(0.9) == 4


def test_a_fractional_loc_keeps_its_atoms():
    draws = Mixture([stats.poisson(3, loc=0.1)], [1]).sample(200, rng=0)
    np.testing.assert_allclose(draws % 1, 0.1)
    assert Mixture([stats.poisson(3, loc=0.1)], [1]).cdf(4.1) == pytest.approx(
        stats.poisson(3).cdf(4)
    )


def test_a_discrete_quantile_at_0_is_in_the_support():
    assert Mixture([stats.poisson(3)], [1]).ppf(0) == 0


def test_a_fixed_distribution_is_not_fitted():
    x = np.linspace(5, 6, 30)
    assert og.ks_test(x, histogram(), n_resamples=9).statistic == 1
    with pytest.warns(og.OgiveWarning, match="taken for a family"):
        og.ks_test(np.linspace(0.1, 0.9, 9), Triangle(a=0, b=1), n_resamples=1, rng=0)


def test_a_new_style_tail_is_truncated_in_logarithms():
    ours, expected = (inverse_transform(one, 3, low=40, rng=0) for one in (normal(), stats.norm()))
    np.testing.assert_allclose(ours, expected)


def test_a_quantile_function_is_not_taken_for_a_cdf():
    def ppf(u):
        return -10 * np.log(1 - u)

    for function in ppf, stats.norm().ppf, stats.norm().pdf:
        with pytest.raises(ValueError, match=r"stays in \[0, 1\].*SimpleNamespace"):
            inverse_transform(function, 5)
    with pytest.warns(og.OgiveWarning, match="clip it"):
        assert inverse_transform(lambda x: 2 * x, 1000, rng=0).mean() == pytest.approx(
            0.25, abs=0.02
        )
    draws = inverse_transform(types.SimpleNamespace(ppf=ppf), 10_000, rng=0)
    assert draws.mean() == pytest.approx(10, rel=0.05)


@pytest.mark.parametrize(
    "sampler", [stats.norm.rvs, stats.norm().rvs, functools.partial(stats.norm.rvs, loc=0)]
)
def test_a_method_rvs_is_a_sampler(sampler):
    expected = og.simulate(stats.norm(), n=1000, rng=0).mean.estimate
    assert og.simulate(pickle.loads(pickle.dumps(sampler)), n=1000, rng=0).mean.estimate == expected


def test_what_is_not_a_distribution_says_what_to_pass():
    with pytest.raises(TypeError, match="give it its parameters"):
        og.simulate(stats.gamma, n=10)
    with pytest.raises(TypeError, match="lambda rng, size"):
        og.simulate(np.random.default_rng(0).normal, n=10)
    with pytest.raises(TypeError, match="call it with its parameters"):
        og.simulate(needs("Normal"), n=10)


@pytest.mark.parametrize(
    "call",
    [
        lambda n: inverse_transform(stats.norm(), n),
        lambda n: accept_reject(stats.norm(), lambda x: x > 0, n),
        lambda n: Mixture([0], [1]).sample(n),
        lambda n: og.random.Discrete([0], [1]).sample(n),
        lambda n: og.random.LCG(3, 2, 15, 1).uniform(n),
        lambda n: og.ks_test([1, 2], stats.norm(), n_resamples=n),
        lambda n: og.monte_carlo_test([1, 2], stats.norm(), np.mean, n_resamples=n),
        lambda n: og.cross_validate([1, 2], np.mean, max, method="bootstrap", n_resamples=n),
        lambda n: og.cross_validate([1, 2], np.mean, max, method="bootstrap", folds=n),
        lambda n: og.importance_sampling(abs, stats.norm(), stats.norm(), n=n * n),
    ],
)
def test_a_count_past_its_limit_is_refused(call):
    with pytest.raises(ValueError, match=r"must be an integer from \d to \d+"):
        call(10**11)
