import numpy as np
import pandas as pd
import pytest
from scipy import stats

import ogive as og

pytestmark = pytest.mark.kernels


@pytest.mark.filterwarnings("ignore::ogive.OgiveWarning")
@pytest.mark.parametrize("n", [2, 100, 512, 1500])
@pytest.mark.parametrize("dependent", [None, True, False])
def test_a_wide_table_has_the_bits_of_its_moments(n, dependent, rng):
    x = rng.normal(1e6, size=(n, 70))
    for table in x, np.asfortranarray(x), x[::-1, ::-2], pd.DataFrame(x), x.astype(np.float32):
        moments = og.Moments(table.shape[1])
        moments.add(table)
        assert og.mean_ci(table, dependent=dependent) == moments.interval(dependent=bool(dependent))


def test_any_number_of_columns(rng):
    x = rng.normal(size=(60, 5000))
    result = og.mean_ci(
        np.r_[x, np.where(np.arange(5000) == 77, np.nan, 0)[None]], nan_policy="omit"
    )
    np.testing.assert_allclose(result.standard_error, stats.sem(x))
    np.testing.assert_allclose(og.normality(x).skewness, stats.skew(x), atol=1e-9)


@pytest.mark.parametrize(("bad", "cause"), [(np.nan, "nan_policy"), (np.inf, "infinite")])
def test_values_that_are_not_finite(bad, cause):
    with pytest.raises(ValueError, match=cause):
        og.mean_ci(np.where(np.eye(40), bad, 1))
    with pytest.raises(ValueError, match="no data"):
        og.mean_ci(np.empty((0, 40)))


def test_one_dependent_column_among_many(rng):
    x = rng.normal(size=(1000, 300))
    x[:, 123] = x[:, 123].cumsum()
    with pytest.warns(og.OgiveWarning, match="serial dependence"):
        og.mean_ci(x)


@pytest.mark.filterwarnings("ignore::ogive.OgiveWarning")
@pytest.mark.parametrize("n", [100, 1500])
def test_a_column_among_many_has_the_interval_that_it_has_alone(n, rng):
    x = rng.normal(size=(n, 29)).cumsum(axis=0)
    x[:, :4] *= [0, 1e300, 1e-300, 1e-5]
    together = np.transpose(og.mean_ci(x, dependent=True).confidence_interval)
    alone = [og.mean_ci(column, dependent=True).confidence_interval for column in x.T]
    np.testing.assert_allclose(together, alone, rtol=1e-12)


@pytest.mark.parametrize("column", [0, 23, 45, 50])
@pytest.mark.parametrize("top", [np.inf, -0.5])
def test_short_dependence_shows_in_any_column_even_if_tied_at_the_top(column, top, rng):
    x = rng.normal(size=(2000, 51))
    x[:, column] = np.minimum(np.repeat(x[:1000, column], 2), top)
    with pytest.warns(og.OgiveWarning, match="serial dependence"):
        og.mean_ci(x)


def test_independent_columns_are_seldom_warned_of(rng, recwarn):
    for _ in range(50):
        og.mean_ci(rng.normal(size=(300, 500)))
    assert len(recwarn) <= 3


@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf])
@pytest.mark.parametrize("place", [(0, 0), (599, 23), (512, 49)])
def test_one_value_that_is_not_finite_is_found_anywhere(bad, place, rng):
    x = rng.normal(size=(600, 50))
    x[place] = bad
    for table in x, np.asfortranarray(x):
        with pytest.raises(ValueError, match=r"nan_policy|infinite"):
            og.mean_ci(table)
