import numpy as np
import pytest
from scipy import signal, stats
from support import covers, holds_level

import ogive as og


def result_of(draws):
    return og.mcmc.ChainResult(draws=draws, acceptance_rate=1, effective_sample_size=0, r_hat=1)


def autoregression(rng, phi, n):
    noise = rng.normal(scale=np.sqrt(1 - phi**2), size=(4, n))
    noise[:, 0] = rng.normal(size=4)
    return signal.lfilter([1], [1, -phi], noise)


def test_the_effective_size_of_a_median_is_the_known_one(rng):
    # Signs of normal values correlate as 2 / pi * arcsin(rho).
    time = 1 + 4 / np.pi * np.arcsin(0.8 ** np.arange(1, 200)).sum()
    chains = result_of(autoregression(rng, 0.8, 25_000))
    result = chains.quantile_interval(0.5)
    assert result.effective_sample_size == pytest.approx(1e5 / time, rel=0.08)
    low, high = result.confidence_interval
    assert high - low == pytest.approx(3.92 * np.sqrt(np.pi / 2 * time / 1e5), rel=0.15)
    assert chains.interval().effective_sample_size == pytest.approx(1e5 / 9, rel=0.08)


@pytest.mark.filterwarnings("ignore::ogive.OgiveWarning")
@pytest.mark.parametrize("p", [0.5, 0.95])
def test_intervals_cover_where_those_of_independent_values_do_not(p, rng):
    runs, truth = [autoregression(rng, 0.8, 1000) for _ in range(300)], stats.norm.ppf(p)
    assert holds_level([covers(result_of(x).quantile_interval(p), truth) for x in runs])
    assert not holds_level([covers(og.quantile_ci(x.ravel(), p), truth) for x in runs])


def test_shapes_functions_and_options(rng):
    draws, p = rng.normal(size=(4, 2000, 3)), [0.1, 0.5]
    chains = result_of(draws)
    result = chains.quantile_interval(p, confidence_level=0.99)
    np.testing.assert_array_equal(result.estimate, og.quantile(draws, p, (0, 1), method=1))
    assert result.effective_sample_size.shape == result.confidence_interval.low.shape == (2, 3)
    together = chains.quantile_interval(p, confidence_level=0.94, simultaneous=True)
    np.testing.assert_array_equal(together.confidence_interval, result.confidence_interval)
    one = chains.quantile_interval(
        0.5, lambda x: 2 * x[2], confidence_level=0.995, alternative="less"
    )
    assert one.confidence_interval == (-np.inf, 2 * result.confidence_interval.high[1, 2])


def test_ties_and_infinite_values_keep_their_ranks(rng):
    chains = result_of(autoregression(rng, 0.5, 2000))
    result = chains.quantile_interval([0.3, 0.9], lambda x: np.inf if x > 0 else 0)
    np.testing.assert_array_equal(result.confidence_interval, [[0, np.inf]] * 2)
    assert (result.effective_sample_size < 5000).all()


def test_a_short_run_says_how_long_is_enough(rng):
    draws = autoregression(rng, 0.9, 100_000)
    with pytest.warns(og.OgiveWarning, match="too few effective draws in the tail") as caught:
        short = result_of(draws[:, :1000]).quantile_interval(0.999)
    assert short.confidence_interval.high == np.inf
    times = int(str(caught[0].message).split()[-4])
    assert covers(result_of(draws[:, : 1000 * times]).quantile_interval(0.999), 3.0902)


def test_other_doubts_are_warned_of(rng):
    with pytest.warns(og.OgiveWarning, match="about 1.. in all"):
        result_of(autoregression(rng, 0.9, 700)).quantile_interval(0.5)
    with pytest.warns(og.OgiveWarning, match="chains disagree"):
        result_of(rng.normal(size=(4, 999)) * np.c_[[1, 1, 1, 4]]).quantile_interval(0.5)
    with pytest.warns(og.OgiveWarning, match="never changed"):
        assert result_of(np.ones((4, 99))).quantile_interval(0.5).confidence_interval == (1, 1)


def test_each_fault_is_named(rng):
    chains = result_of(rng.normal(size=(4, 99)))
    with pytest.raises(ValueError, match=r"pass 0\.99"):
        chains.quantile_interval(99)
    with pytest.raises(ValueError, match="got NaN"):
        chains.quantile_interval(0.5, lambda x: np.nan)
    with pytest.raises(TypeError, match="h must be callable"):
        chains.quantile_interval(0.5, 0.9)
