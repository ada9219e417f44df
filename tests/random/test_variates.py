import math
import pickle
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats
from support import covers, filled

import ogive as og
from ogive.random import Discrete, Mixture, accept_reject, inverse_transform

FIVE = Discrete([1, 2, 3, 4, 5], [0.1, 0.2, 0.1, 0.4, 0.2])
CLAIM = Mixture([0, stats.expon(scale=10_000)], [0.7, 0.3])
U = np.random.default_rng(1).random(500)


def follows(draws, cdf):
    return stats.kstest(draws, cdf).pvalue > 1e-3


def has_shares(draws, values, shares):
    counts = [np.sum(draws == value) for value in values]
    return stats.chisquare(counts, len(draws) * np.divide(shares, np.sum(shares))).pvalue > 1e-3


def test_the_worked_values():
    assert FIVE.ppf([0, 0.1, 0.3, 0.31, 1]).tolist() == [1, 1, 2, 3, 5]
    assert CLAIM.ppf([0, 0.7, 0.9, 1]) == pytest.approx([0, 0, 10986.122887, np.inf], abs=1e-6)
    pareto = inverse_transform(stats.lomax(3, scale=1000), 500, rng=1)
    np.testing.assert_allclose(pareto, 1000 * ((1 - U) ** (-1 / 3) - 1))
    kept = accept_reject(stats.norm(2.5), lambda x: (x >= 2) & (x <= 4), 200_000, rng=1)
    assert abs(kept.acceptance_rate - 0.624655) < 3 * kept.standard_error < 0.003
    assert follows(kept.draws, stats.truncnorm(-0.5, 1.5, 2.5).cdf)
    assert not follows(kept.draws, stats.truncnorm(-0.5, 1.45, 2.5).cdf)


def test_a_discrete_law_is_numpy_s_choice(rng):
    shares = rng.dirichlet(np.full(3000, 0.1))
    expected = np.random.default_rng(1).choice(3000, (100, 500), p=shares)
    np.testing.assert_array_equal(Discrete(range(3000), shares).rvs((100, 500), 1), expected)


def test_a_discrete_law_sorts_joins_and_keeps_its_dtype():
    big = 2**53 + 1
    law = pickle.loads(pickle.dumps(Discrete([big, -1, 3, big, -9], [0.1, 0.1, 0.7, 0.1, 0])))
    assert law.ppf([0, 0.8, 0.81]).tolist() == [-1, 3, big]
    np.testing.assert_allclose(law.cdf([-2, 3, np.inf, np.nan]), [0, 0.8, 1, np.nan])
    assert has_shares(law.rvs(size=10_000, random_state=1), [-1, 3, big], [1, 7, 2])
    assert not has_shares(law.rvs(size=10_000, random_state=1), [-1, 3, big], [1, 7, 2.3])


def test_a_mixture_draws_from_its_law():
    draws = CLAIM.rvs(size=50_000, random_state=1)
    assert has_shares(draws > 0, [False, True], [7, 3])
    assert follows(draws[draws > 0], stats.expon(scale=10_000).cdf)
    nested = Mixture(
        [Mixture([stats.norm(), stats.norm(9)], [0.5, 0.5]), stats.t(3).cdf], [0.4, 0.6]
    )
    assert follows(nested.rvs(2000, 1), nested.cdf)
    assert og.simulate(CLAIM, quantiles=0.9, n=10**5, rng=1).quantiles.estimate == pytest.approx(
        10986, 0.03
    )
    assert covers(og.simulate(FIVE, n=10**4, rng=1).mean, 3.4)


def test_a_mixture_s_quantiles_are_right_at_jumps_and_far_out():
    assert Mixture([1, 2, 3], [0.1, 0.7, 0.2]).ppf([0.1, 0.8, 0.8001]).tolist() == [1, 2, 3]
    assert Mixture([0, 5], [0.9995, 0.0005]).ppf(0.9995) == 0
    assert CLAIM.ppf(1 - 2.0**-45) == pytest.approx(1e4 * math.log(0.3 * 2**45), rel=1e-9)
    two = Mixture([stats.norm(), stats.norm(100)], [0.5, 0.5])
    assert two.ppf([1e-200, 0.75]) == pytest.approx([stats.norm.ppf(2e-200), 100])
    assert Mixture([filled([1, 2]), og.Binned([5, 7], [1])], [0.5, 0.5]).ppf(
        [0.5, 0.75]
    ) == pytest.approx([2, 6])


@pytest.mark.parametrize(
    "law",
    [
        stats.norm(-3e9, 1e3),
        stats.lognorm(2, scale=1e-200),
        stats.cauchy(),
        stats.poisson(7),
        CLAIM,
    ],
)
def test_a_cdf_alone_gives_the_same_draws(law):
    for given in law, law.cdf, SimpleNamespace(cdf=law.cdf):
        np.testing.assert_allclose(inverse_transform(given, 500, rng=1), law.ppf(U), rtol=1e-9)


def test_a_cdf_for_one_number_at_a_time():
    draws = inverse_transform(lambda x: 1 - math.exp(-x) if x > 0 else 0, 20, rng=1)
    np.testing.assert_allclose(draws, stats.expon.ppf(U[:20]))


@pytest.mark.parametrize(
    ("low", "high"),
    [(-1, 2), (10, None), (10, 10.1), (None, -10), (30, None), (50, None), (-60, -59.9)],
)
def test_a_truncated_normal_is_right_in_either_tail(low, high):
    exact = stats.truncnorm(low or -np.inf, high or np.inf)
    draws = inverse_transform(stats.norm(), 500, low=low, high=high, rng=1)
    np.testing.assert_allclose(draws, exact.ppf(U), rtol=1e-9, atol=1e-12)


def test_truncation_leaves_out_its_low_end_only():
    for law in FIVE, SimpleNamespace(ppf=FIVE.ppf):
        assert has_shares(inverse_transform(law, 5000, low=2, high=4, rng=1), [3, 4], [1, 4])
    tail = inverse_transform(stats.poisson(2), 5000, low=30, high=32, rng=1)
    assert has_shares(tail, [31, 32], [16, 1])
    assert follows(inverse_transform(CLAIM, 500, low=1e6, rng=1), stats.expon(1e6, 1e4).cdf)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Discrete([1, 2], [0.5, 0.6]), "probabilities must sum to 1, got 1.1"),
        (lambda: Discrete([1, 2], [1.5, -0.5]), "negative"),
        (lambda: Discrete([1, 2], [1]), "must be 2 numbers"),
        (lambda: Discrete([], []), "one or more"),
        (lambda: Mixture([0, 1], [1, 1]), "weights must sum to 1"),
        (lambda: inverse_transform(stats.norm(), 3, low=2, high=2), "empty"),
        (lambda: inverse_transform(stats.uniform(), 3, low=2), "empty"),
        (lambda: inverse_transform(stats.expon(), 3, high=-1), "empty"),
        (lambda: inverse_transform(FIVE, 3, low=1, high=1.9), "empty"),
        (lambda: inverse_transform(stats.norm.cdf, 3, low=10), "empty.*without an sf"),
        (lambda: inverse_transform(lambda x: stats.norm.cdf(x) / 2, 99), "rise from 0 to 1"),
        (lambda: inverse_transform(stats.norm(0, -1), 3), "NaN"),
        (lambda: accept_reject(stats.uniform(), lambda x: x > 2, 3), "never accepts"),
        (
            lambda: accept_reject(stats.uniform(), lambda x: 0 * x, 3, max_rejections=50),
            "rejected 50",
        ),
        (lambda: accept_reject(stats.uniform(), lambda x: 2 * x, 99), "envelope is too low"),
        (lambda: accept_reject(stats.uniform(), lambda x: x * np.nan, 9), "got nan"),
        (lambda: accept_reject(stats.uniform(), lambda x: True, 9), "accept must give shape"),
    ],
)
def test_each_fault_is_named(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def test_a_range_that_the_cdf_barely_resolves_is_warned_of():
    with pytest.warns(og.OgiveWarning, match="coarse"):
        inverse_transform(stats.norm.cdf, 3, low=7.5)


def test_accepting_by_probability_and_rows():
    result = accept_reject(stats.uniform(), lambda x: 4 * x * (1 - x), 20_000, rng=1)
    assert follows(result.draws, stats.beta(2, 2).cdf)
    disc = accept_reject(lambda r, n: r.random((n, 2)), lambda x: (x * x).sum(1) < 1, 9999, rng=1)
    assert (disc.draws.shape, disc.acceptance_rate) == ((9999, 2), pytest.approx(np.pi / 4, 0.02))
    assert accept_reject(stats.uniform(), lambda x: x > 2, 0).draws.shape == (0,)
