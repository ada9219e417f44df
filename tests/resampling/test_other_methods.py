"""The jackknife, sectioning and the parametric bootstrap."""

import numpy as np
import pytest
from scipy import stats
from support import TWENTY

import ogive as og


def test_the_jackknife_s_worked_values():
    result = og.jackknife(TWENTY, og.stats.CV())
    expected = 0.311964, -0.00626662, 0.0549335
    assert (result.estimate, result.bias, result.standard_error) == pytest.approx(
        expected, rel=1e-5
    )
    assert result.pseudovalues.mean() == pytest.approx(result.bias_corrected)
    ends = stats.norm.interval(0.95, result.bias_corrected, result.standard_error)
    assert result.confidence_interval == pytest.approx(ends)


def test_the_jackknife_finds_no_bias_in_a_mean_under_an_offset(rng):
    x = rng.normal(size=100_000)
    result = og.jackknife(x + 1e9, np.mean)
    assert abs(result.bias) < 1e-6
    assert result.standard_error == pytest.approx(stats.sem(x))


def test_the_jackknife_adds_over_independent_samples(rng):
    x, y = rng.normal(size=30), rng.normal(size=12)
    result = og.jackknife((x, y), og.stats.Difference(np.mean))
    assert result.standard_error == pytest.approx(np.hypot(stats.sem(x), stats.sem(y)))


def test_the_jackknife_warns_of_a_quantile_and_of_no_spread():
    with pytest.warns(og.OgiveWarning, match="jackknife of a quantile"):
        og.jackknife(TWENTY, np.median)
    with pytest.warns(og.OgiveWarning, match="degenerate"):
        assert og.jackknife([3] * 7, np.mean).confidence_interval == (3, 3)


@pytest.mark.parametrize("statistic", [og.stats.Quantile(0.9), lambda x: np.quantile(x, 0.9)])
@pytest.mark.filterwarnings("ignore:the sample is too small:ogive.OgiveWarning")
def test_sectioning_follows_its_definition(statistic, rng):
    x = rng.exponential(size=1003)
    parts = np.array_split(np.arange(1003), 7)
    plain = [np.quantile(x[part], 0.9) for part in parts]
    pseudo = [7 * np.quantile(x, 0.9) - 6 * np.quantile(np.delete(x, part), 0.9) for part in parts]
    for jackknife, values in (False, plain), (True, pseudo):
        result = og.sectioning(x, statistic, sections=7, jackknife=jackknife)
        ends = stats.t.interval(0.95, 6, np.mean(values), stats.sem(values))
        assert result.confidence_interval == pytest.approx(ends)
        assert result.estimate == pytest.approx(np.quantile(x, 0.9))
    with pytest.raises(ValueError, match="sections must be an integer from 2 to 1003, got 2000"):
        og.sectioning(x, statistic, sections=2000)


def test_a_family_is_fitted():
    result = og.parametric_bootstrap(
        TWENTY,
        lambda x: [np.log(x).mean(), np.log(x).std()],
        stats.lognorm,
        known_params={"loc": 0},
        n_resamples=4000,
        rng=1,
    )
    assert result.estimate == pytest.approx([1.036307, 0.305934], rel=1e-5)
    law = stats.norm(1.036307, 0.305934 / np.sqrt(20))
    assert stats.kstest(result.bootstrap_distribution[0], law.cdf).pvalue > 1e-3
    assert result.bias[1] < 0


@pytest.mark.parametrize("model", [stats.norm(3, 2), lambda rng, size: rng.normal(3, 2, size)])
def test_a_frozen_law_or_a_sampler_is_used_as_it_is(model, rng):
    x = rng.normal(size=400)
    one, two = (
        og.parametric_bootstrap(x, np.mean, model, n_resamples=999, rng=1, **options)
        for options in ({}, {"workers": 2, "progress": True})
    )
    assert one == two
    assert stats.kstest(one.bootstrap_distribution, stats.norm(3, 0.1).cdf).pvalue > 1e-3


def test_a_studentized_normal_mean_gives_student_s_interval():
    x = TWENTY[:5]  # so few that Student's quantile is 0.8 beyond the normal one
    result = og.parametric_bootstrap(x, np.mean, stats.norm, method="studentized", rng=1)
    ends = stats.t.interval(0.95, 4, x.mean(), stats.sem(x))
    assert result.confidence_interval == pytest.approx(ends, abs=0.25 * stats.sem(x))


def test_a_plainly_bad_fit_gets_a_warning(rng):
    with pytest.warns(og.OgiveWarning, match="the fitted norm is a bad fit"):
        og.parametric_bootstrap(rng.pareto(1, 500), np.mean, stats.norm, n_resamples=99, rng=1)


@pytest.mark.parametrize(
    ("model", "options", "error", "message"),
    [
        ("gamma", {}, TypeError, "model must be"),
        (stats.poisson, {}, TypeError, "cannot fit"),
        (
            stats.gamma,
            {"known_params": {"mu": 0}},
            ValueError,
            r"known_params .*\['a', 'loc', 'scale'\]",
        ),
        (stats.norm(), {"known_params": {"loc": 0}}, ValueError, "known_params applies only"),
        (lambda rng, size: np.zeros(3), {}, ValueError, r"model must draw .*got shape \(3,\)"),
        (lambda rng, size: np.full(size, np.nan), {}, ValueError, "model must draw .*got NaN"),
    ],
)
def test_a_bad_model_is_named(model, options, error, message):
    with pytest.raises(error, match=message):
        og.parametric_bootstrap(TWENTY, np.mean, model, **options)
