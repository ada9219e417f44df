import numpy as np
import processes
import pytest
import tail_coverage
from scipy import stats
from support import filled

import ogive as og


@pytest.mark.parametrize(("k", "right"), [(2, (2.4222e-5, 7.2228e-4)), (0, (0, 3.6882e-4))])
def test_two_events_or_none_in_ten_thousand(k, right):
    values = np.ones(10_000)
    values[[1234, 7000][:k]] = 0
    result = filled(values).cdf_interval(0.5)
    assert (result.estimate, result.method) == (k / 10_000, "binomial")
    assert result.confidence_interval == pytest.approx(right, rel=1e-4)


@pytest.mark.parametrize("alternative", ["two-sided", "less", "greater"])
@pytest.mark.parametrize("level", [0.3, 0.95, 1 - 1e-9])
def test_an_exact_agent_gives_scipy_s_exact_interval(alternative, level, rng):
    x = np.array([[-1, 0, 3], [250, 498.5, 499]])
    options = {"confidence_level": level, "alternative": alternative}
    found = filled(rng.permutation(500)).cdf_interval(x, dependent=False, **options)
    for at in np.ndindex(x.shape):
        right = stats.binomtest(int(x[at]) + 1, 500, alternative=alternative).proportion_ci(level)
        ends = np.array(found.confidence_interval)[(slice(None), *at)]
        np.testing.assert_allclose(ends.clip(0, 1), right, rtol=1e-6, atol=1e-11)


def test_a_coarse_summary_widens_the_interval_of_a_probability(rng):
    values, x = rng.lognormal(size=200_000), np.linspace(0.1, 9, 50)
    agent = og.IQAgent(20)
    agent.add(values)
    low, high = agent.cdf_interval(x, dependent=False).confidence_interval
    exact = (values <= x[:, None]).mean(axis=1)
    assert ((low <= exact) & (exact <= high)).all()


def test_the_shortfall_of_an_exponential_and_its_standard_error(rng):
    p, agent = np.array([0.5, 0.99]), filled(rng.exponential(size=10**6))
    result = agent.shortfall_interval(p, dependent=False, confidence_level=0.999)
    low, high = result.confidence_interval
    assert ((low < 1 - np.log1p(-p)) & (1 - np.log1p(-p) < high)).all()
    assert (high - result.estimate > result.estimate - low).all()
    np.testing.assert_array_equal(result.estimate, agent.expected_shortfall(p))
    np.testing.assert_allclose(result.standard_error, np.sqrt((1 + p) / (1 - p) / 1e6), rtol=0.04)


@pytest.mark.parametrize("scale", [1e-300, 1e300])
def test_no_scale_overflows_a_shortfall(scale, rng):
    values = rng.normal(size=900)
    plain, scaled = (
        filled(values * s).shortfall_interval(0.5, dependent=False) for s in (1, scale)
    )
    np.testing.assert_allclose(
        np.divide(scaled.confidence_interval, scale), plain.confidence_interval
    )


@pytest.mark.parametrize("name", ["independent", "autoregression 0.9", "queue 0.8"])
def test_both_cover_or_warn(name):
    covers, warns = np.moveaxis(tail_coverage.outcomes(name, 50_000, 100), -1, 0)
    assert (covers | warns).mean(axis=0).min() >= 0.89
    assert covers[:, 0].mean() >= 0.89
    assert name != "independent" or warns[:, :2].mean() < 0.03


def test_dependence_widens_both_and_a_window_has_both(rng):
    window = og.WindowAgent(10**6)
    window.add(processes.queue(0.8).draw(rng, 10**6))
    for query in window.cdf_interval, window.shortfall_interval:
        allowed, ignored = query(0.9), query(0.9, dependent=False)
        assert (allowed.method, ignored.effective_sample_size) == ("batch", None)
        assert np.ptp(allowed.confidence_interval) > 2.5 * np.ptp(ignored.confidence_interval)


@pytest.mark.parametrize(
    ("values", "p"),
    [(stats.expon(), 0.999), (stats.pareto(1.2), 0.5), (stats.bernoulli(0.5), 0.9)],
    ids=["short", "heavy", "flat"],
)
def test_a_doubtful_tail_warns(values, p, rng):
    with pytest.warns(og.OgiveWarning, match=f"too few values in the tail for the {p} shortfall"):
        filled(values.rvs(10_000, random_state=rng)).shortfall_interval(p, dependent=False)


def test_bad_input_is_named():
    weighted = og.IQAgent()
    weighted.add([1, 2], weights=[1, 2])
    for call, cause in [
        (lambda: filled([1, 2]).cdf_interval(np.nan), "x must not be NaN"),
        (lambda: filled([1, 2]).shortfall_interval(1), "strictly between"),
        (lambda: filled([1, np.inf]).shortfall_interval(0.1), "infinite value"),
        (lambda: og.IQAgent().cdf_interval(1), "no data"),
        (lambda: weighted.cdf_interval(1), "weights"),
        (lambda: weighted.shortfall_interval(0.5), "weights"),
    ]:
        with pytest.raises(ValueError, match=cause):
            call()
