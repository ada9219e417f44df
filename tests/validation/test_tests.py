import numpy as np
import pandas as pd
import pytest
import workloads
from scipy import stats
from support import TWENTY

import ogive as og


def are_uniform(pvalues):
    """With 19 replicates, a p-value is uniform on twentieths."""
    counts = np.bincount(np.round(np.multiply(pvalues, 20)).astype(int) - 1, minlength=20)
    return stats.chisquare(counts.reshape(5, 4).sum(axis=1)).pvalue > 1e-3


@pytest.mark.parametrize("alternative", ["greater", "less", "two-sided"])
@pytest.mark.parametrize("statistic", [np.mean, og.stats.Mean(), lambda x: x.mean()])
def test_a_simulated_p_value_is_near_the_exact_one(statistic, alternative):
    options = {"alternative": alternative, "n_resamples": 1999, "rng": 1}
    result = og.monte_carlo_test(TWENTY, stats.norm(2.7), statistic, **options)
    z = (TWENTY.mean() - 2.7) * 20**0.5
    exact = {"greater": stats.norm.sf(z), "less": stats.norm.cdf(z)}.get(
        alternative, 2 * stats.norm.sf(z)
    )
    assert abs(result.pvalue - exact) < 3 * result.standard_error < 0.05
    assert result == og.monte_carlo_test(TWENTY, stats.norm(2.7), statistic, workers=2, **options)


def test_the_p_value_counts_the_data_and_ties_up_to_rounding():
    assert og.monte_carlo_test([9], stats.uniform(), np.max, n_resamples=99).pvalue == 0.01
    tied = og.monte_carlo_test([0.1, 0.2, 0.3], lambda r, n: [0.3, 0.2, 0.1], np.sum, n_resamples=9)
    assert tied.pvalue == 1


def test_several_samples_frames_and_vector_statistics(rng):
    x, y = rng.normal(size=30), rng.normal(3, size=10)
    result = og.monte_carlo_test(
        (x, y), stats.norm(), lambda a, b: [b.mean(), a.mean()], n_resamples=99, rng=1
    )
    assert result.null_distribution.shape == (2, 99)
    assert result.pvalue[0] == 0.01 < result.pvalue[1]
    frame = pd.DataFrame({"a": x, "b": x + rng.normal(size=30)})
    null = stats.multivariate_normal([0, 0])
    assert (
        og.monte_carlo_test(frame, null, lambda f: f.a.corr(f.b), n_resamples=19, rng=1).pvalue
        == 0.05
    )


def test_undefined_replicates_are_left_out():
    with pytest.warns(og.OgiveWarning, match="undefined"):
        og.monte_carlo_test(
            [1], stats.norm(), lambda x: x[0] if x[0] > 0 else np.nan, n_resamples=99
        )
    with pytest.raises(ValueError, match="sampler must draw an array of shape"):
        og.monte_carlo_test([1, 2], lambda rng, n: [1], np.mean)


def test_p_values_are_uniform_under_the_null(rng):
    samples, law = rng.exponential(size=(400, 15)), stats.expon()
    options = {"n_resamples": 19, "rng": rng}
    assert are_uniform([og.monte_carlo_test(x, law, np.var, **options).pvalue for x in samples])
    assert are_uniform([og.ks_test(x, law, **options).pvalue for x in samples])


@pytest.mark.parametrize(
    ("law", "known"),
    [(stats.norm(3, 2), None), (stats.gamma(0.5), {"loc": 0}), (stats.lomax(2), {"loc": 0})],
)
def test_p_values_are_uniform_with_fitted_parameters(law, known, rng):
    samples = law.rvs((200, 60), random_state=rng)
    results = [
        og.ks_test(x, law.dist, known_params=known, n_resamples=19, rng=rng) for x in samples
    ]
    assert are_uniform([result.pvalue for result in results])
    not_refitted = stats.kstwo.sf([result.statistic for result in results], 60)
    assert not are_uniform(np.ceil(not_refitted * 20) / 20)


@pytest.mark.parametrize("alternative", ["greater", "less", "two-sided"])
@pytest.mark.parametrize("n", [1, 2, 37, 1000])
def test_ks_agrees_with_scipy(n, alternative, rng):
    x = rng.normal(size=n).round(2)
    expected = stats.kstest(x, "norm", alternative=alternative)
    result = og.ks_test(x, stats.norm(), alternative=alternative, rng=1)
    assert result.statistic == pytest.approx(expected.statistic, abs=1e-14)
    assert result.pvalue == pytest.approx(expected.pvalue, abs=0.02)
    by_cdf = og.ks_test(x, stats.norm.cdf, alternative=alternative, n_resamples=9)
    assert by_cdf.statistic == pytest.approx(expected.statistic, abs=1e-14)


def test_ks_looks_at_both_sides_of_a_law_s_own_jumps(rng):
    assert og.ks_test([0, 1], stats.bernoulli(0.5), n_resamples=9).statistic == 0
    assert og.ks_test([1, 1, 1, 0], stats.bernoulli(0.5), n_resamples=9).statistic == 0.25
    law = og.random.Mixture([0, stats.expon()], [0.7, 0.3])
    assert are_uniform(
        [og.ks_test(law.rvs(200, rng), law, n_resamples=19, rng=rng).pvalue for _ in range(100)]
    )


@pytest.mark.parametrize(
    ("family", "known"),
    [
        (stats.norm, {}),
        (stats.norm, {"loc": 1}),
        (stats.expon, {}),
        (stats.expon, {"loc": -1}),
        (stats.lognorm, {"loc": -0.1}),
        (stats.gamma, {"loc": 0}),
        (stats.lomax, {"loc": 0}),
        (stats.weibull_min, {"loc": 0}),
        (stats.gamma, {"a": 2, "loc": 0}),
        (stats.logistic, {}),
    ],
)
def test_the_fit_is_scipy_s(family, known, rng):
    x = rng.pareto(3, 300)
    fit = og.ks_test(x, family, known_params=known, n_resamples=2).params
    expected = family.fit(x, **{f"f{name}": value for name, value in known.items()})
    assert list(fit.values()) == pytest.approx(expected, rel=1e-3)


def test_a_fit_that_cannot_be_made_is_named():
    with pytest.raises(ValueError, match="norm cannot be fitted"):
        og.ks_test([1, 1, 1], stats.norm)
    with pytest.raises(ValueError, match="known_params applies only"):
        og.ks_test([1, 2], stats.norm(), known_params={"loc": 0})
    with pytest.raises(TypeError, match="cannot fit"):
        og.ks_test([1, 2], stats.poisson)


@pytest.mark.shared
def test_the_wisconsin_claims():
    x = pd.read_csv(workloads.SHARED / "data" / "wisconsin_2010.csv")["Claim"]
    for family, distance in (stats.gamma, 0.263867), (stats.lomax, 0.047827):
        with pytest.warns(og.OgiveWarning, match="500 occurs 74 times"):
            result = og.ks_test(x, family, known_params={"loc": 0}, n_resamples=9)
        assert result.statistic == pytest.approx(distance, abs=1e-6)
