import datetime
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from ogive.random import LCG, Discrete, Mixture, inverse_transform

WEATHER = Discrete(["sun", "rain", "sun", "snow"], [0.25, 0.5, 0.25, 0])


@pytest.mark.parametrize("ends", [{}, {"low": 10}, {"high": -1}])
def test_given_uniforms_act_as_drawn_ones(ends):
    u = np.random.default_rng(3).random((4, 5))
    drawn = inverse_transform(stats.norm(), (4, 5), rng=3, **ends)
    np.testing.assert_array_equal(inverse_transform(stats.norm(), uniforms=u, **ends), drawn)
    assert np.isfinite(inverse_transform(stats.norm(), uniforms=[0, 1], **ends)).all()


def test_an_lcg_s_whole_period_with_its_zero():
    u = LCG(5, 1, 8, seed=0).uniform(8)
    assert u.min() == 0
    np.testing.assert_allclose(inverse_transform(stats.expon(), uniforms=u), -np.log1p(-u))
    assert inverse_transform(stats.poisson(3), uniforms=0) == 0
    assert inverse_transform(stats.norm(), uniforms=1e-300) == pytest.approx(-37.0470963)
    assert inverse_transform(WEATHER, uniforms=[0, 0.5, 0.6]).tolist() == ["sun", "sun", "rain"]
    assert inverse_transform(stats.norm(), uniforms=[]).shape == (0,)


@pytest.mark.parametrize(
    "labels",
    [
        ["b", "a", "c"],
        pd.Series(["b", "a", "c"], dtype="category"),
        ["b", 1, None],
        [(1, 2), (0, 1), (5, 5)],
        [{"a": 1}, {}, {"b": 2}],
        [datetime.date(2020, 1, day) for day in (3, 1, 2)],
        np.array([3, 1, 2], "datetime64[ns]"),
    ],
)
def test_labels_are_drawn_as_their_places_are(labels):
    shares = [0.2, 0.3, 0.5]
    given = Discrete(labels, shares)
    expected = [labels[i] for i in Discrete(range(3), shares).sample(50, rng=0)]
    for one in given, pickle.loads(pickle.dumps(given)):
        assert list(one.sample(50, rng=0)) == expected
        assert one.rvs(random_state=0) == expected[0]
    assert given.cdf(labels[1]) == pytest.approx(0.5)
    np.testing.assert_allclose(np.exp(given.logpmf(labels)), shares)


def test_equal_labels_join():
    assert np.exp(WEATHER.logpmf(["sun", "snow", "fog"])).tolist() == pytest.approx([0.5, 0, 0])
    assert (WEATHER.sf("sun"), WEATHER.ppf(1)) == (0.5, "rain")


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: inverse_transform(stats.norm()), "give size"),
        (lambda: inverse_transform(stats.norm(), uniforms=[np.nan]), "uniforms must be between"),
        (lambda: inverse_transform(stats.norm(), uniforms=[0.5], rng=0), "not both"),
        (lambda: inverse_transform(stats.norm(), 2, uniforms=[0.5]), "leave size out"),
        (lambda: inverse_transform(WEATHER, 2, low=0), "has labels"),
        (lambda: WEATHER.cdf("fog"), "among the labels"),
        (lambda: Discrete("ab", [0.5, 0.5]), "sequence of numbers or labels"),
        (lambda: Discrete({"a", "b"}, [0.5, 0.5]), "must have an order"),
        (lambda: Discrete([1, None], [0.5, 0.5]), "NaN"),
        (lambda: Mixture(["a"], [1]), "real numbers"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        call()
