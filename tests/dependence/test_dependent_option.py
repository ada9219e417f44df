"""What each value of `dependent` gives, on streams and on arrays."""

import re

import numpy as np
import pytest
from processes import autoregression
from scipy import stats
from subjects import ARRAYS, SMOOTH, STREAMS, P, each_array, each_stream, each_subject, facts, heard
from support import LARGEST, filled

import ogive as og

OTHER_QUANTILE_OPTIONS = [
    {"method": "clt"},
    {"method": "sectioning"},
    {"method": "jackknife"},
    {"method": "bootstrap", "n_resamples": 99, "rng": 1},
    {"block_maxima": 2},
]


@pytest.fixture
def x(rng):
    return SMOOTH.draw(rng, 30_000)


@each_subject
def test_false_ignores_the_order(subject, x):
    result = subject.of(x)(dependent=False)
    assert (result.method, result.effective_sample_size) == (subject.independent_method, None)
    if subject.is_mean:
        expected = stats.ttest_1samp(x, 0).confidence_interval()
        assert tuple(result.confidence_interval) == pytest.approx(tuple(expected), rel=1e-10)
    else:
        low, high = stats.binom.ppf([0.025, 0.975], x.size, P).astype(int)
        slack = 0 if subject in ARRAYS.values() else 0.005
        expected = tuple(np.sort(x)[[low - 1, high]])
        assert tuple(result.confidence_interval) == pytest.approx(expected, rel=0, abs=slack)


@each_subject
def test_true_widens_the_interval_around_the_same_estimate(subject, x):
    interval = subject.of(x)
    result, plain = interval(dependent=True), interval(dependent=False)
    assert (result.method, result.estimate, result.n) == ("batch", plain.estimate, x.size)
    assert isinstance(result.effective_sample_size, float)
    assert x.size / 40 < result.effective_sample_size < x.size / 5
    assert np.ptp(result.confidence_interval) > 2 * np.ptp(plain.confidence_interval)


@each_subject
@pytest.mark.parametrize("phi", [-0.9, 0, 0.3])
def test_true_is_never_the_narrower(subject, phi, rng):
    for n in 2, 30, 999, 1000, 5000, 40_000:
        interval = subject.of(autoregression(phi).draw(rng, n))
        for level in 0.2, 0.95, 0.9999:
            for alternative in "two-sided", "less", "greater":
                options = {"confidence_level": level, "alternative": alternative}
                result = heard(interval, dependent=True, **options)[0]
                plain = heard(interval, dependent=False, **options)[0].confidence_interval
                assert result.method == "batch"
                assert result.confidence_interval.low <= plain.low
                assert result.confidence_interval.high >= plain.high
                assert 0 < result.effective_sample_size <= n


@each_subject
def test_one_sided_ends_are_those_of_twice_the_miss(subject, x):
    interval = subject.of(x)
    low, high = interval(dependent=True, confidence_level=0.9).confidence_interval
    less, greater = (interval(dependent=True, alternative=side) for side in ("less", "greater"))
    assert tuple(less.confidence_interval) == pytest.approx((-np.inf, high))
    assert tuple(greater.confidence_interval) == pytest.approx((low, np.inf))


def test_simultaneous_intervals_share_the_miss(x):
    agent = filled(x)
    together = agent.interval([0.5, P], simultaneous=True)
    apart = agent.interval([0.5, P], confidence_level=0.975)
    assert together.method == "batch"
    np.testing.assert_allclose(together.confidence_interval, apart.confidence_interval)


@each_stream
def test_none_on_a_dependent_stream_is_true(subject, x):
    interval = subject.of(x)
    assert facts(interval()) == facts(interval(dependent=True))


@each_array
def test_none_on_a_dependent_array_is_false_with_a_warning(subject, x):
    interval = subject.of(x)
    with pytest.warns(og.OgiveWarning, match="serial dependence.*dependent=True") as caught:
        result = interval()
    assert [warning.filename for warning in caught] == [__file__]
    assert facts(result) == facts(interval(dependent=False))


def test_mean_ci_takes_moments_as_a_stream(x):
    moments = filled(x, og.Moments)
    assert facts(og.mean_ci(moments)) == facts(moments.interval(dependent=True))
    assert facts(og.mean_ci(moments)) == facts(og.mean_ci(x, dependent=True))


@pytest.mark.parametrize("p", [[0.5], [0.1, 0.5, 0.9], [[0.1, 0.5, 0.9], [0.2, 0.3, 0.4]]])
def test_the_effective_size_is_shaped_as_p(p, x):
    for interval in filled(x).interval, lambda p, **options: og.quantile_ci(x, p, **options):
        result = interval(p, dependent=True)
        assert result.effective_sample_size.shape == result.estimate.shape == np.shape(p)
        singly = [interval(one, dependent=True).effective_sample_size for one in np.ravel(p)]
        assert result.effective_sample_size.ravel().tolist() == singly


def test_each_column_has_its_own_effective_size(x, rng):
    rows = np.column_stack([rng.normal(size=x.size), x])
    for result in filled(rows, og.Moments, dim=2).interval(), og.mean_ci(rows, dependent=True):
        independent, dependent = result.effective_sample_size
        assert independent > x.size / 2
        assert dependent == pytest.approx(x.size / 19, rel=0.6)


@pytest.mark.parametrize("options", OTHER_QUANTILE_OPTIONS, ids=str)
@pytest.mark.filterwarnings("ignore:too few values in the tail")
def test_other_ways_to_a_quantile_refuse_true_and_warn_under_none(options, x):
    x, name = x[:4000], next(iter(options))
    with pytest.raises(ValueError, match=f"dependent=True does not go with {name}"):
        og.quantile_ci(x, P, dependent=True, **options)
    with pytest.warns(og.OgiveWarning, match=f"dependent=True in place of {name}"):
        result = og.quantile_ci(x, P, **options)
    assert facts(result) == facts(og.quantile_ci(x, P, dependent=False, **options))


@pytest.mark.parametrize("subject", [STREAMS["Moments"], ARRAYS["mean_ci"]])
@pytest.mark.parametrize("method", ["normal", "chebyshev"])
def test_other_ways_to_a_mean_refuse_true_and_warn_under_none(subject, method, x):
    interval = subject.of(x)
    with pytest.raises(ValueError, match=f"dependent=True does not go with method='{method}'"):
        interval(method=method, dependent=True)
    with pytest.warns(og.OgiveWarning, match=f"dependent=True in place of method='{method}'"):
        result = interval(method=method)
    assert facts(result) == facts(interval(method=method, dependent=False))
    assert (result.method, result.effective_sample_size) == (method, None)


@each_subject
def test_only_booleans_and_none_are_taken(subject, x):
    interval = subject.of(x)
    for bad in 0, 1, 1.0, "auto", "False", [True], np.array([True, False]):
        with pytest.raises(TypeError, match="dependent must be True, False or None"):
            interval(dependent=bad)
    for flag in True, False:
        assert facts(interval(dependent=np.bool_(flag))) == facts(interval(dependent=flag))


@pytest.mark.parametrize("dependent", [None, True, False])
def test_weights_still_have_no_interval(dependent, x):
    agent = filled(x)
    agent.add([1, 2], weights=[0.5, 2])
    with pytest.raises(ValueError, match="weights"):
        agent.interval(P, dependent=dependent)


@each_array
def test_the_form_of_an_array_does_not_matter(subject, x):
    x = np.round(100 * x)
    expected = facts(subject.of(x)(dependent=True))
    for form in x.tolist(), x.astype(np.int16), x.astype(np.float32), x.astype(">f8"):
        assert facts(subject.of(form)(dependent=True)) == expected
    assert facts(subject.of(x.repeat(2)[::2])(dependent=True)) == expected
    gappy = np.insert(x, np.arange(0, x.size, 7), np.nan)
    assert facts(subject.of(gappy)(dependent=True, nan_policy="omit")) == expected


EXTREMES = {
    "constant": lambda x: np.full(x.size, 3.0),
    "zeros of both signs": lambda x: 0 * x,
    "two values": lambda x: (x > 0).astype(float),
    "one outlier": lambda x: (x == x.max()).astype(float),
    "mostly the maximum": lambda x: np.minimum(x, -2),
    "huge": lambda x: x * 1e300,
    "largest": lambda x: np.sign(x) * LARGEST,
    "subnormal": lambda x: x * 1e-320,
    "far from zero": lambda x: x + 1e15,
    "all magnitudes": lambda x: np.sign(x) * 10 ** (100 * abs(x) - 300).clip(max=308),
}
INFINITE = {
    "infinite tails": lambda x: np.where(abs(x) > 1, np.copysign(np.inf, x), x),
    "only infinities": lambda x: np.copysign(np.inf, x),
    "constant infinity": lambda x: np.full(x.size, np.inf),
}


def assert_sound(interval, n):
    plain = heard(interval, dependent=False)[0].confidence_interval
    for dependent in None, True:
        result, text = heard(interval, dependent=dependent)
        low, high = result.confidence_interval
        assert low <= plain.low <= result.estimate <= plain.high <= high
        assert result.method != "batch" or 0 < result.effective_sample_size <= n
        assert not re.search(r"\b(nan|inf)\b", text)


@each_subject
@pytest.mark.parametrize("name", EXTREMES)
def test_extreme_values_give_sound_intervals(subject, name, x):
    for n in 200, x.size:
        assert_sound(subject.of(EXTREMES[name](x[:n])), n)


@pytest.mark.parametrize("subject", ["IQAgent", "WindowAgent", "quantile_ci"])
@pytest.mark.parametrize("name", INFINITE)
def test_infinite_values_give_sound_quantile_intervals(subject, name, x):
    for n in 200, x.size:
        assert_sound((STREAMS | ARRAYS)[subject].of(INFINITE[name](x[:n])), n)


@each_subject
@pytest.mark.parametrize("name", ["huge", "far from zero"])
def test_scale_and_offset_do_not_hide_dependence(subject, name, x):
    moved, plain = (subject.of(y)(dependent=True) for y in (EXTREMES[name](x), x))
    assert moved.effective_sample_size == pytest.approx(plain.effective_sample_size, rel=0.25)


@each_subject
def test_a_constant_stream_gives_its_value_and_no_new_warning(subject):
    interval = subject.of(np.full(30_000, 3.0))
    for dependent in None, True:
        result, text = heard(interval, dependent=dependent)
        assert text == heard(interval, dependent=False)[1]
        assert tuple(result.confidence_interval) == (3, 3)
