"""`monte_carlo_test` with SciPy's `axis`, `vectorized` and `batch`."""

import numpy as np
import pytest
from scipy import stats

import ogive as og

NORMAL = stats.norm()


def run(data, statistic, **options):
    return og.monte_carlo_test(data, NORMAL, statistic, n_resamples=199, rng=1, **options)


def gap(x, y, axis):
    return x.mean(axis) - y.mean(axis)


@pytest.mark.parametrize("alternative", ["greater", "less", "two-sided"])
@pytest.mark.parametrize("axis", [0, 1, -1])
def test_the_same_replicates_give_scipy_s_p_values(rng, axis, alternative):
    x, drawn = rng.normal(size=(9, 10, 11)), []

    def sampler(rng, size):
        drawn.append(rng.normal(size=size))
        return drawn[-1]

    options = {"axis": axis, "alternative": alternative, "n_resamples": 99}
    ours = og.monte_carlo_test(x, sampler, stats.skew, rng=1, **options)
    theirs = stats.monte_carlo_test(x, lambda size: np.reshape(drawn, size), stats.skew, **options)
    np.testing.assert_allclose(ours.statistic, theirs.statistic)
    np.testing.assert_allclose(ours.pvalue, theirs.pvalue)
    np.testing.assert_allclose(ours.null_distribution, theirs.null_distribution.ravel())
    assert ours.standard_error.shape == ours.pvalue.shape


@pytest.mark.parametrize(
    "statistic",
    [
        np.mean,
        og.stats.Median(),
        lambda x: x.max(),
        lambda x, axis: np.quantile(x, [0.2, 0.7], axis),
    ],
)
def test_each_slice_gets_what_it_would_alone(rng, statistic):
    x = rng.normal(size=(12, 2))
    together = run(x, statistic, axis=0)
    for j in range(2):
        np.testing.assert_array_equal(together.pvalue[..., j], run(x[:, j], statistic).pvalue)


def test_samples_broadcast_and_may_differ_in_length(rng):
    x, y = rng.normal(size=(3, 1, 8)), rng.normal(size=(2, 5))
    result = run([x, y], gap, axis=-1)
    assert result.pvalue.shape == (3, 2)
    assert result.pvalue[2, 1] == run((x[2, 0], y[1]), gap).pvalue


def test_batch_and_vectorized_change_the_calls_and_not_the_result(rng):
    x, sizes = rng.normal(size=10), []

    def top(x, axis=None):
        sizes.append(x.size // 10)
        return x.max(axis)

    expected = run(x, top).null_distribution
    for options, most in ({"batch": 7}, 7), ({"vectorized": False}, 1):
        sizes.clear()
        np.testing.assert_array_equal(run(x, top, **options).null_distribution, expected)
        assert max(sizes) == most


def test_bad_options_are_named(rng):
    x = rng.normal(size=(6, 2))
    for name, value in ("axis", 2), ("batch", 0), ("vectorized", "yes"):
        with pytest.raises((TypeError, ValueError), match=name):
            run(x, np.mean, **{name: value})
    with pytest.raises(ValueError, match="must reduce the axis"):
        run(x, lambda x, axis: x.mean(), axis=0)
