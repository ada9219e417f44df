import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import covers, filled, holds_level

import ogive as og

SCALES = [1e-150, 1e-9, 1e-3, 1, 1e9, 1e150]


@pytest.fixture
def pairs(rng):
    y = rng.gamma(3, size=500)
    return y * rng.lognormal(size=500), y


def test_a_ratio_by_every_route(pairs):
    x, y = pairs
    ratio = x.mean() / y.mean()
    error = stats.sem(x - ratio * y) / y.mean()
    for result in [
        og.ratio_ci(x, y),
        og.delta(pairs, np.divide),
        og.delta(pd.DataFrame({"x": x, "y": y}), lambda a, b: a / b),
        og.delta(filled(np.c_[pairs], og.Moments, dim=2), np.divide),
        og.delta(pairs, np.divide, gradient=lambda a, b: (1 / b, -a / b**2)),
    ]:
        assert (result.estimate, result.standard_error) == pytest.approx((ratio, error), rel=1e-9)
        assert result.confidence_interval.low == pytest.approx(ratio - 1.959964 * error)


@pytest.mark.parametrize("scale", SCALES)
@pytest.mark.parametrize(
    ("g", "gradient"),
    [
        (lambda a, b: a / b, lambda a, b: (1 / b, -a / b / b)),
        (lambda a, b: math.log(a) + math.sqrt(b), lambda a, b: (1 / a, 0.5 / math.sqrt(b))),
        (lambda a, b: [a * a, 1 / b], lambda a, b: [[2 * a, 0], [0, -1 / b / b]]),
    ],
)
def test_the_numerical_gradient_suits_any_scale(pairs, scale, g, gradient):
    data = pairs[0] * scale, pairs[1]
    expected = og.delta(data, g, gradient=gradient).standard_error
    np.testing.assert_allclose(og.delta(data, g).standard_error, expected, rtol=1e-7)


@pytest.mark.parametrize(
    ("center", "spread", "g", "slope"),
    [
        (0, 1, np.exp, np.exp),  # a mean of 0 says nothing of the scale
        # The change in g is near its rounding, which in NumPy's exp differs between CPUs.
        (0, 1e-9, math.exp, math.exp),
        (1e9, 1, lambda m: 1 / (m - 1e9 + 1), lambda m: -1 / (m - 1e9 + 1) ** 2),
        (1e-4, 1, math.log, lambda m: 1 / m),  # a standard error away, g is undefined
    ],
)
@pytest.mark.filterwarnings("ignore:g is far from linear")
def test_hard_gradients(center, spread, g, slope, rng):
    z = rng.normal(size=100)
    x = center + spread * np.r_[z, -z]
    expected = abs(slope(x.mean())) * stats.sem(x)
    assert og.delta(x, g).standard_error == pytest.approx(expected, rel=1e-5, abs=0)


def test_a_zero_denominator_is_named():
    for call in og.ratio_ci, lambda *xy: og.delta(xy, lambda a, b: float(a) / float(b)):
        with pytest.raises(ValueError, match="zero denominator"):
            call([1, 2, 3], [-1, 0, 1])
    with pytest.raises(ValueError, match="zero denominator"):
        og.ratio_ci([1, 2, 3], [0.1, 0.2, -0.3])
    with pytest.warns(og.OgiveWarning, match="cannot be told from 0"):
        og.ratio_ci([1, 2, 3], [-1, 0, 2])


def test_bad_arguments_of_delta_are_named(pairs):
    with pytest.raises(ValueError, match="same length"):
        og.ratio_ci([1, 2, 3], [1, 2])
    with pytest.raises(ValueError, match=r"gradient must give shape \(2,\)"):
        og.delta(pairs, np.divide, gradient=lambda a, b: 1)
    with pytest.raises(TypeError, match="g must be callable"):
        og.delta(pairs, 3)
    assert og.ratio_ci([1, 2, 3, None], [2, 2, 3, 1], nan_policy="omit").n == 3


@pytest.mark.parametrize("scale", SCALES)
@pytest.mark.parametrize("derivative", [None, lambda x, rate: -1 / rate / rate])
def test_the_root_for_an_exponential_rate(scale, derivative, rng):
    x = rng.exponential(scale, 400)
    bracket = (1e-12, 1e12) if 1e-9 <= scale <= 1e9 else (1e3 / scale, 1e-3 / scale)
    result = og.root_ci(x, lambda x, rate: 1 / rate - x, bracket, derivative=derivative)
    assert result.estimate == pytest.approx(1 / x.mean(), rel=1e-9, abs=0)
    expected = x.std() / 20 / x.mean() / x.mean()
    assert result.standard_error == pytest.approx(expected, rel=1e-6, abs=0)


def test_a_root_at_zero_with_paired_data(rng):
    x, noise = rng.normal(size=(2, 100))
    y = noise - x * (x @ noise) / (x @ x)
    result = og.root_ci((x, y), lambda xy, b: xy[0] * (xy[1] - b * xy[0]), (-5, 5))
    assert abs(result.estimate) < 1e-15
    assert result.standard_error == pytest.approx(np.linalg.norm(x * y) / (x @ x))


def test_coverage(rng):
    samples = rng.exponential(size=(400, 2, 1000))
    assert holds_level([covers(og.ratio_ci(x + y, y), 2) for x, y in samples])
    assert holds_level([covers(og.delta(x, np.log), 0) for x, _ in samples])
    assert holds_level(
        [covers(og.root_ci(x, lambda x, t: 1 / t - x, (0.1, 9)), 1) for x, _ in samples]
    )
    medians = [
        og.root_ci(x, lambda x, t: (x <= t) - 0.5, (0, 9)) for x, _ in samples
    ]  # a staircase
    assert holds_level([covers(median, np.log(2)) for median in medians])


@pytest.mark.parametrize(
    ("g", "bracket", "cause"),
    [
        (lambda x, t: x - t, (5, 9), "holds no root.*same sign"),
        (lambda x, t: x / (t - 0.3), (-1, 1), "holds no root.*pole"),
        (lambda x, t: x - np.log(t), (-1, 99), "undefined"),
        (lambda x, t: x.mean() - t, (0, 9), "one number for each of 3 rows"),
        (lambda x, t: x - t, (1, np.inf), "bracket must be"),
        (lambda x, t: np.subtract(x, t, out=x), (0, 9), "read-only"),
    ],
)
def test_root_ci_names_what_is_wrong(g, bracket, cause):
    with pytest.raises(ValueError, match=cause):
        og.root_ci([1.0, 2.0, 4.0], g, bracket)


def test_a_zero_derivative_is_named():
    with pytest.raises(ValueError, match="zero denominator"):
        og.root_ci([1, 2, 4], lambda x, t: x - t, (0, 9), derivative=lambda x, t: 0)
