import numpy as np
import pytest
from scipy import signal, stats

import ogive as og

Z2 = 1.959964**2


@pytest.mark.parametrize("options", [{}, {"alternative": "less"}, {"confidence_level": 0.5}])
def test_a_mean_s_estimate_asks_what_its_sample_does(options, rng):
    x = rng.normal([5, 1], 1, (200, 2))
    pilot = og.mean_ci(x, **options)
    assert og.sample_size(pilot, rel_error=0.01) == og.sample_size(x, rel_error=0.01)


@pytest.mark.parametrize("options", [{}, {"alternative": "greater"}, {"confidence_level": 0.99}])
def test_a_median(options):
    x = stats.norm.ppf((np.arange(10_000) + 0.5) / 10_000)
    pilot = og.quantile_ci(x, 0.5, dependent=False, **options)
    assert og.sample_size(pilot, abs_error=0.01) == pytest.approx(Z2 * np.pi / 2 * 1e4, rel=0.06)


def test_dependent_values_ask_for_more(rng):
    x = signal.lfilter(
        [1], [1, -0.9], rng.normal(size=(100_000, 16)), axis=0
    )  # long-run variance 100
    needed = [og.sample_size(og.mean_ci(one, dependent=True), abs_error=0.01) for one in x.T]
    assert np.mean(needed) == pytest.approx(Z2 * 100 * 1e4, rel=0.25)


def test_resampling_counts_observations_and_not_replicates(rng):
    x = rng.normal(size=999)
    pilot = og.bootstrap(x, np.mean, n_resamples=999, rng=0)
    expected = og.sample_size(x, abs_error=0.01)
    for one in pilot, og.jackknife(x, np.mean):
        assert og.sample_size(one, abs_error=0.01) == pytest.approx(expected, rel=0.15)
    bare = og.bootstrap_interval(pilot.estimate, pilot.bootstrap_distribution, method="percentile")
    with pytest.raises(ValueError, match="counts replicates"):
        og.sample_size(bare, abs_error=0.01)


def test_pilots_that_say_too_little():
    with pytest.raises(ValueError, match="no spread"):
        og.sample_size(og.mean_ci([0] * 100, method="binomial"), abs_error=1)
    with pytest.raises(ValueError, match="neither"):
        og.sample_size(og.Estimate(estimate=1.0, method="mine", n=50), abs_error=1)
    with pytest.raises(TypeError, match="mean or quantiles"):
        og.sample_size(og.simulate(stats.norm(), n=1000, rng=0), abs_error=1)
    with pytest.warns(og.OgiveWarning, match="too few values"):
        pilot = og.quantile_ci(range(50), [0.5, 0.99], dependent=False)
    with pytest.raises(ValueError, match="unbounded"):
        og.sample_size(pilot, abs_error=1)
    few = {"standard_error": 1.0, "method": "batch", "n": 5000, "effective_sample_size": 12.5}
    with pytest.warns(og.OgiveWarning, match="only 12 effective"):
        og.sample_size(og.Estimate(estimate=1.0, **few), abs_error=1)
