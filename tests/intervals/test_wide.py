import numpy as np
import pandas as pd
import pytest
from scipy import stats

import ogive as og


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
