"""The rows that a seed draws, on every path through the kernels."""

import numpy as np
import pytest

import ogive as og

pytestmark = pytest.mark.kernels


def means(x, statistic=np.mean, **options):
    options = {"n_resamples": 300, "method": "percentile", "rng": 1} | options
    return og.bootstrap(x, statistic, **options).bootstrap_distribution


@pytest.mark.parametrize(
    ("n", "total"),
    [(1536, 353859786), (10_000, 14991949129), (32_003, 153626356799), (100_001, 1499820520499)],
)
@pytest.mark.parametrize("workers", [1, 2])
def test_a_seed_draws_the_rows_of_version_0_1(n, total, workers):
    """Sizes from 10,000 up meet rejected draws, and the last is drawn by windows."""
    assert np.rint(n * means(np.arange(n), workers=workers)).sum() == total


@pytest.mark.parametrize("n", [511, 512, 1023, 1024, 1025, 5000])
@pytest.mark.parametrize("n_strata", [1, 3])
def test_summing_while_drawing_takes_the_rows_that_a_function_is_given(n, n_strata, rng):
    x, strata = rng.normal(size=n), np.arange(n) * n_strata // n
    plain = means(x, lambda x: x.sum() / n, strata=strata)
    np.testing.assert_allclose(means(x, strata=strata), plain, atol=1e-13)
