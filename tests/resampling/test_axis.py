"""`bootstrap` along an axis, against SciPy and against one slice at a time."""

import numpy as np
import pytest
from scipy import stats

import ogive as og


def boot(data, statistic, **options):
    return og.bootstrap(data, statistic, **{"n_resamples": 499, "rng": 1} | options)


def difference(x, y, axis):
    return x.mean(axis) - y.mean(axis)


@pytest.mark.parametrize("axis", [1, -2])
def test_it_agrees_with_scipy(axis, rng):
    data = [rng.normal(size=(2, 40, 3)), rng.normal(size=(30, 1))]
    ours = boot(data, difference, axis=axis, n_resamples=9999)
    theirs = stats.bootstrap((data[0], data[1][None]), difference, axis=1, random_state=rng)
    assert ours.bootstrap_distribution.shape == theirs.bootstrap_distribution.shape
    np.testing.assert_allclose(ours.confidence_interval, theirs.confidence_interval, atol=0.05)


@pytest.mark.parametrize(
    "options", [{}, {"method": "studentized"}, {"clusters": np.arange(80) // 2}]
)
def test_each_slice_gets_its_own_result(options, rng):
    x = rng.uniform(size=(80, 2))
    whole = boot(x, np.mean, axis=0, **options)
    for j in range(2):
        one = boot(x[:, j], lambda x, axis: x.mean(axis), **options)
        ends = np.array(whole.confidence_interval)[:, j]
        np.testing.assert_allclose(ends, one.confidence_interval)


@pytest.mark.parametrize("shape", [(40,), (2, 40)])
def test_batch_workers_and_vectorized_change_no_bit(shape, rng):
    x, sizes = rng.normal(size=shape), []

    def statistic(x, axis=-1):
        sizes.append(x.size)
        return np.array([x.mean(axis), x.std(axis)])

    expected = boot(x, statistic, axis=-1)
    assert expected.estimate.shape == (2, *shape[:-1])
    for options in {"batch": 1}, {"batch": 2}, {"batch": 7, "workers": 2}, {"vectorized": False}:
        sizes.clear()
        assert boot(x, statistic, axis=-1, **options) == expected
        assert max(sizes) <= options.get("batch", 1) * x.size


def test_a_native_statistic_is_applied_to_each_slice(rng):
    x, y = rng.normal(size=(2, 2, 30))
    result = boot((x, y), og.stats.Correlation(), axis=1, n_resamples=99, method="normal")
    assert result.estimate == pytest.approx(
        [np.corrcoef(a, b)[0, 1] for a, b in zip(x, y, strict=True)]
    )


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"axis": 2}, ValueError, "axis must be an integer from -2 to 1"),
        ({"batch": 0}, ValueError, "batch must be"),
        ({"vectorized": "yes"}, TypeError, "vectorized must be"),
        ({"data": (np.ones((9, 2)), np.ones((9, 3)))}, ValueError, "must broadcast"),
        ({"statistic": lambda x, axis: x.mean()}, ValueError, "vectorized=False"),
    ],
)
def test_bad_arguments_are_named(options, error, message):
    with pytest.raises(error, match=message):
        boot(**{"data": np.eye(12), "statistic": np.mean, "axis": 0} | options)
