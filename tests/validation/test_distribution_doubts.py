"""Methods that take a distribution are right, or warn with a remedy that works."""

import pickle

import numpy as np
import pytest
from scipy import stats

import ogive as og

NORMAL = stats.norm()


def near(result, truth):
    return abs(result.estimate - truth) < 4 * result.standard_error


@pytest.mark.parametrize(("constant", "side"), [(0, "above"), (-3, "below")])
def test_an_unnormalised_target_warns(constant, side):
    arguments = np.square, lambda x: constant - x * x / 2, stats.norm(0, 2)
    with pytest.warns(og.OgiveWarning, match=f"clearly {side} 1.*self_normalized=True"):
        og.importance_sampling(*arguments, n=5000, rng=0)
    assert near(og.importance_sampling(*arguments, n=5000, rng=0, self_normalized=True), 1)


def test_a_proposal_that_falls_short_of_the_target_warns():
    with pytest.warns(og.OgiveWarning, match="misses about 0.26 .*reaches further"):
        og.importance_sampling(np.square, NORMAL, stats.uniform(-2, 4), n=5000, rng=0)
    assert near(og.importance_sampling(np.square, NORMAL, stats.uniform(-6, 12), n=5000, rng=0), 1)
    tail = og.importance_sampling(lambda x: x > 4, NORMAL, stats.expon(4, 0.25), n=5000, rng=0)
    assert near(tail, NORMAL.sf(4))


def test_an_event_that_is_never_drawn_warns():
    with pytest.warns(og.OgiveWarning, match="degenerate"):
        og.importance_sampling(lambda x: x > 6, NORMAL, NORMAL, n=5000, rng=0)
    result = og.importance_sampling(lambda x: x > 6, NORMAL, stats.norm(6), n=5000, rng=0)
    assert near(result, NORMAL.sf(6))


def test_a_mass_is_not_divided_by_a_density():
    with pytest.raises(ValueError, match="only the target is discrete"):
        og.importance_sampling(abs, stats.poisson(3), NORMAL, n=10)


def test_the_basic_interval_pivots_on_the_models_value():
    x = stats.lognorm(1).ppf((np.arange(200) + 0.5) / 200)
    x[170:185] = x[185]  # which moves the sample's quantile, but hardly the fit
    result = og.parametric_bootstrap(
        x, og.stats.Quantile(0.9), stats.lognorm, known_params={"loc": 0}, n_resamples=1999, rng=0
    )
    assert result.params == pytest.approx(
        {"s": np.log(x).std(), "loc": 0, "scale": np.exp(np.log(x).mean())}
    )
    errors = result.bootstrap_distribution - stats.lognorm(**result.params).ppf(0.9)
    basic = pickle.loads(pickle.dumps(result)).interval("basic")
    expected = np.quantile(x, 0.9) - np.quantile(errors, [0.975, 0.025])
    np.testing.assert_allclose(basic.confidence_interval, expected, atol=0.06)
    assert (basic.estimate, basic.params) == (result.estimate, result.params)


@pytest.mark.parametrize(
    ("n", "statistic", "cause"), [(5, np.mean, "too rough"), (12, np.var, "biased or skewed")]
)
def test_a_rough_fit_warns(n, statistic, cause):
    x = NORMAL.ppf((np.arange(n) + 0.5) / n)
    with pytest.warns(og.OgiveWarning, match=f"{cause}.*studentized"):
        short = og.parametric_bootstrap(x, statistic, stats.norm, n_resamples=999, rng=0)
    mended = og.parametric_bootstrap(
        x, statistic, stats.norm, method="studentized", n_resamples=999, rng=0
    )
    assert mended.confidence_interval.high > 1.2 * short.confidence_interval.high


def test_ties_warn_until_they_are_spread():
    rng = np.random.default_rng(0)
    x = rng.normal(50, 10, 2000).round()
    with pytest.warns(og.OgiveWarning, match="ties.*uniform noise"):
        og.ks_test(x, stats.norm(50, 10), n_resamples=99, rng=0)
    spread = x + rng.uniform(-0.5, 0.5, len(x))
    assert og.ks_test(spread, stats.norm(50, 10), n_resamples=99, rng=0).pvalue > 0.05


def test_ties_on_an_atom_are_sound():
    claim = og.random.Mixture([0, stats.expon()], [0.5, 0.5])
    assert og.ks_test(claim.sample(200, rng=0), claim, n_resamples=99, rng=0).pvalue > 0.05


def test_more_resamples_do_not_shrink_cross_validations_error_below_the_datas():
    x = np.random.default_rng(0).normal(size=400)
    result = og.cross_validate(
        x, len, lambda _, test: test.mean(), method="bootstrap", n_resamples=500, rng=0
    )
    assert result.standard_error == pytest.approx(stats.sem(x), rel=0.1)
