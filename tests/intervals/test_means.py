import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import TWENTY, covers, filled, holds_level

import ogive as og


@pytest.mark.parametrize("alternative", ["two-sided", "less", "greater"])
def test_student_s_interval_is_scipy_s(alternative):
    expected = stats.ttest_1samp(TWENTY, 0, alternative=alternative).confidence_interval(0.9)
    for a in TWENTY, iter(TWENTY), pd.Series(TWENTY), filled(TWENTY, og.Moments):
        result = og.mean_ci(a, confidence_level=0.9, alternative=alternative)
        assert result.confidence_interval == pytest.approx(tuple(expected))
    assert (result.standard_error, result.n) == (pytest.approx(stats.sem(TWENTY)), 20)


@pytest.mark.parametrize(("method", "multiple"), [("Normal", 1.959964), ("chebyshev", 20**0.5)])
def test_the_other_methods(method, multiple):
    high = og.mean_ci(TWENTY, method=method).confidence_interval.high
    assert high == pytest.approx(TWENTY.mean() + multiple * stats.sem(TWENTY))


def test_coverage_and_that_the_test_can_fail(rng):
    x = rng.normal(size=(5, 4000))

    def hits(method):
        low, high = og.mean_ci(x, method=method).confidence_interval
        return (low < 0) & (high > 0)

    assert holds_level(hits("t"))
    assert holds_level(hits("chebyshev"), alternative="less")
    assert not holds_level(hits("normal"))  # too narrow at n = 5


def test_simultaneous_intervals_hold_together(rng):
    samples = rng.normal(size=(600, 30, 8))
    results = [og.mean_ci(x, simultaneous=True, dependent=False) for x in samples]
    assert holds_level([covers(result, 0) for result in results])
    assert not holds_level([covers(og.mean_ci(x, dependent=False), 0) for x in samples])


def test_no_spread_is_warned_of():
    with pytest.warns(og.OgiveWarning, match="degenerate"):
        assert og.mean_ci([5, 5, np.nan], nan_policy="omit").confidence_interval == (5, 5)


def test_sample_sizes_of_the_portfolio():
    known = {"std": 280.862, "mean": 235.011}
    assert og.sample_size(**known, rel_error=0.1) == 549
    assert og.sample_size(**known, rel_error=0.01) == 54_867
    assert og.sample_size(**known, rel_error=0.01, abs_error=23.5011) == 549
    assert og.sample_size(std=1, abs_error=0.1, method="chebyshev", confidence_level=0.9) == 1000


def test_sample_size_from_a_pilot(rng):
    x = rng.normal(-5, 2, 30)
    expected = og.sample_size(std=x.std(ddof=1), mean=x.mean(), rel_error=0.01)
    assert og.sample_size(x, rel_error=0.01) == expected
    assert og.sample_size(np.c_[x, x - 100], rel_error=0.01) == expected
    with pytest.warns(og.OgiveWarning, match="only 29 values"):
        og.sample_size(x[1:], abs_error=1)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"std": 1}, "give abs_error or rel_error"),
        ({"abs_error": 1}, "pilot sample, or std"),
        ({"std": 1, "rel_error": 1}, "or mean"),
        ({"std": 1, "mean": 0, "rel_error": 1}, "mean is 0"),
        ({"std": 1, "abs_error": -1}, "abs_error must be"),
        ({"std": 1e200, "abs_error": 1e-200}, "too small"),
        ({"pilot": [0] * 50, "abs_error": 1}, "no spread"),
    ],
)
def test_sample_size_names_what_is_wrong(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        og.sample_size(**arguments)


@pytest.mark.filterwarnings("ignore:a handful of the")
def test_normality_tells_where_the_interval_covers(rng):
    for x, mean, trusted in [
        (rng.normal(size=(200, 1000)), 0, True),
        (rng.exponential(size=(1000, 1000)), 1, True),
        (rng.lognormal(0, 2, (200, 1000)), np.exp(2), False),
        (rng.binomial(1, 0.02, (200, 1000)) + rng.normal(0, 1e-3, (200, 1000)), 0.02, False),
    ]:
        result = og.normality(x)
        np.testing.assert_allclose(result.skewness, stats.skew(x), atol=1e-9)
        np.testing.assert_allclose(result.kurtosis, stats.kurtosis(x), atol=1e-9)
        assert np.mean(result.trustworthy == trusted) > 0.9
        low, high = og.mean_ci(x).confidence_interval
        assert holds_level((low < mean) & (mean < high)) == trusted


def test_normality_sees_through_symmetric_rare_events_and_constants():
    assert og.normality([-1, 1] + [0] * 1000).trustworthy is False
    with pytest.warns(og.OgiveWarning, match="without spread"):
        assert og.normality([3] * 1000).trustworthy is False
