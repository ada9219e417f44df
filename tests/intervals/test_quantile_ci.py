import numpy as np
import pytest
from scipy import stats
from support import MINUTES, covers, holds_level

import ogive as og
from ogive import _core
from ogive._estimates.dependence import Dependence, Found, core_options
from ogive._estimates.level import Level

METHODS = ["order", "clt", "sectioning", "jackknife", "bootstrap"]


@pytest.mark.parametrize("alternative", ["two-sided", "less", "greater"])
@pytest.mark.parametrize("p", [0.1, 0.5, 0.83])
def test_the_order_interval_is_scipy_s(p, alternative):
    expected = stats.quantile_test(MINUTES, p=p, alternative=alternative).confidence_interval()
    assert og.quantile_ci(MINUTES, p, alternative=alternative).confidence_interval == expected


def test_an_end_that_cannot_be_bounded_is_infinite():
    with pytest.warns(og.OgiveWarning, match="n >= 368"):
        assert og.quantile_ci(MINUTES, 0.99).confidence_interval.high == np.inf
    with pytest.warns(og.OgiveWarning, match="too few values in the tail"):
        og.quantile_ci(MINUTES, 0.95, method="clt")


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.filterwarnings("ignore:the sample is too small:ogive.OgiveWarning")
def test_all_estimate_the_type_1_quantile_in_the_shape_of_p(method, rng):
    x, p = rng.normal(size=3003), np.array([[0.2], [0.7]])
    result = og.quantile_ci(np.r_[x, np.nan], p, method=method.upper(), nan_policy="omit", rng=1)
    np.testing.assert_array_equal(result.estimate, np.quantile(x, p, method="inverted_cdf"))
    assert (result.confidence_interval.low.shape, result.method, result.n) == ((2, 1), method, 3003)
    together = og.quantile_ci(x, p, method=method, simultaneous=True, confidence_level=0.9, rng=1)
    np.testing.assert_allclose(together.confidence_interval, result.confidence_interval)


@pytest.mark.parametrize("block", [None, 5])
@pytest.mark.parametrize("method", METHODS)
def test_coverage(method, block, rng):
    options = {"method": method, "block_maxima": block, "n_resamples": 999, "rng": rng}
    options["dependent"] = False
    results = [og.quantile_ci(rng.exponential(size=20_000), 0.9, **options) for _ in range(250)]
    assert holds_level([covers(result, np.log(10)) for result in results])


def test_the_clt_s_error_is_the_known_one(rng):
    error = og.quantile_ci(rng.lognormal(size=10**6), 0.99, method="clt").standard_error
    density = stats.lognorm.pdf(stats.lognorm.ppf(0.99, 1), 1)
    assert error == pytest.approx(np.sqrt(0.99 * 0.01 / 1e6) / density, rel=0.1)


def test_block_maxima_and_minima(rng):
    x = rng.normal(size=50_007)
    blocks = x[:50_000].reshape(-1, 50)
    result = og.quantile_ci(x, [0.01, 0.99], block_maxima=50)
    low = og.quantile_ci(blocks.min(1), 1 - 0.605006).confidence_interval
    high = og.quantile_ci(blocks.max(1), 0.605006).confidence_interval
    np.testing.assert_array_equal(np.transpose(result.confidence_interval), [low, high])
    assert result.n == 50_000


@pytest.mark.filterwarnings("ignore:the sample is too small:ogive.OgiveWarning")
@pytest.mark.filterwarnings("ignore:too few values in the tail")
def test_the_jackknife_removes_most_of_sectioning_s_bias(rng):
    samples = rng.exponential(size=(500, 1000))
    plain, jackknifed = (
        np.mean(
            [
                og.quantile_ci(x, 0.98, method=m, dependent=False).confidence_interval
                for x in samples
            ]
        )
        - np.log(50)
        for m in ("sectioning", "jackknife")
    )
    assert plain < -0.15
    assert abs(jackknifed) < abs(plain) / 4


@pytest.mark.parametrize(
    ("a", "options", "cause"),
    [
        ([], {}, "no data"),
        ([1, np.nan], {}, "nan_policy"),
        (np.ones((5, 2)), {}, "one dimension"),
        ([1, 2], {"method": "exact"}, "method must be"),
        ([1, 2], {"block_maxima": 3}, "block_maxima must be"),
    ],
)
def test_bad_arguments_are_named(a, options, cause):
    with pytest.raises(ValueError, match=cause):
        og.quantile_ci(a, 0.5, **options)


@pytest.mark.parametrize("n", [1, 2, 9, 1000, 10**9])
@pytest.mark.parametrize("tail", [2**-30, 0.025, 0.4, 0.9])
def test_the_ranks_are_the_binomial_quantiles(n, tail):
    p = np.array([1e-12, 1e-4, 0.013, 0.5, 0.71, 0.999])
    values = np.broadcast_to(0.0, n)  # which are not read
    low, high = (
        Found.of(n, _core.quantile_ranks(values, None, p, options), p.shape)
        for side in ("greater", "less")
        for options in [core_options(Level(1 - tail, side, False), 1, Dependence.IGNORE)]
    )
    np.testing.assert_array_equal(np.maximum(low.low, 0), stats.binom.ppf(tail, n, p))
    np.testing.assert_array_equal(np.minimum(high.high, n + 1), stats.binom.isf(tail, n, p) + 1)
