import warnings

import numpy as np
import pandas as pd
import pytest
from scipy import signal, stats

import ogive as og
from ogive._estimates.dependence import LEAST_TO_DETECT
from ogive._intervals.sides import Side

X, Y = np.random.default_rng(0).lognormal(size=(2, 400)) * [[1], [1.5]]


def summary(x, kind=og.IQAgent, *arguments, **options):
    result = kind(*arguments)
    result.add(x, **options)
    return result


def autoregression(rng, n):
    return 20 + signal.lfilter([1], [1, -0.9], rng.normal(size=n + 100))[100:]


def covers(result, truth):
    low, high = result.confidence_interval
    return (low <= truth) & (truth <= high)


def test_a_case_by_hand():
    # The medians are 50 in (40, 61) and 100 in (80, 122).
    x = np.arange(1, 101)
    result = og.compare(x, 2 * x, 0.5)
    assert (result.estimate, result.n, result.method) == (50, 200, "order")
    assert result.confidence_interval == pytest.approx((50 - 521**0.5, 50 + 584**0.5))
    result = og.compare(x, 2 * x, 0.5, scale="RATIO")
    factor = np.exp(np.hypot(np.log(50 / 40), np.log(61 / 50)))
    assert (result.estimate, *result.confidence_interval) == pytest.approx(
        (2, 2 / factor, 2 * factor)
    )


@pytest.mark.parametrize("alternative", ["two-sided", "less", "greater"])
def test_means_agree_with_welch(alternative):
    welch = stats.ttest_ind(Y, X, equal_var=False, alternative=alternative)
    result = og.compare(X, Y, alternative=alternative)
    assert result.estimate / result.standard_error == pytest.approx(welch.statistic)
    assert result.confidence_interval == pytest.approx(welch.confidence_interval(), abs=1e-3)


def test_the_standard_error_of_a_ratio_of_means_is_the_delta_method_s():
    expected = Y.mean() / X.mean() * np.hypot(stats.sem(X) / X.mean(), stats.sem(Y) / Y.mean())
    assert og.compare(X, Y, scale="ratio").standard_error == pytest.approx(expected)


def test_every_kind_of_side_gives_one_answer():
    p = [[0.25], [0.9]]
    expected = og.compare(X, Y, p)
    assert expected.estimate.shape == (2, 1)
    for before in summary(X), summary(X, og.WindowAgent, 1000), iter(X), pd.Series(X):
        result = og.compare(before, summary(Y), p)
        np.testing.assert_allclose(result.confidence_interval, expected.confidence_interval)
    assert og.compare(summary(X, og.Moments), Y) == og.compare(X, Y)
    assert og.compare(np.r_[X, np.nan], Y, p, nan_policy="omit") == expected
    assert og.compare(np.r_[X, np.nan], Y, nan_policy="omit") == og.compare(X, Y)
    by_column = og.compare(np.c_[X, Y], np.c_[Y, X]).estimate
    np.testing.assert_allclose(by_column, np.array([1, -1]) * (Y.mean() - X.mean()))


@pytest.mark.parametrize("scale", ["difference", "ratio"])
def test_levels_and_sides(scale):
    def ends(p=0.9, **options):
        return og.compare(X, Y, p, scale=scale, **options).confidence_interval

    low, high = ends(confidence_level=0.9)
    assert ends(alternative="less") == (-np.inf, high)
    assert ends(alternative="greater") == (low, np.inf)
    np.testing.assert_array_equal(
        ends([0.5, 0.9], simultaneous=True), ends([0.5, 0.9], confidence_level=0.975)
    )


def test_dependent_streams_raise_few_false_alarms_where_iid_intervals_raise_many():
    rng, alarms = np.random.default_rng(1), []
    for _ in range(200):
        runs = autoregression(rng, 10_000), autoregression(rng, 10_000)
        agents, moments = ([summary(x, kind) for x in runs] for kind in (og.IQAgent, og.Moments))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", og.OgiveWarning)
            results = (
                og.compare(*agents, 0.9),
                og.compare(*moments),
                og.compare(*runs, 0.5, dependent=True),
                og.compare(*agents, 0.9, dependent=False),
            )
        alarms.append([not covers(result, 0) for result in results])
    *ours, iid = np.mean(alarms, axis=0)
    assert 0.005 < min(ours) <= max(ours) < 0.09
    assert iid > 0.35


@pytest.mark.parametrize("p", [None, 0.5])
def test_a_dependent_array_warns_by_its_name(p):
    x = autoregression(np.random.default_rng(2), 50_000)
    with pytest.warns(og.OgiveWarning, match="^after: .*dependent=True") as caught:
        plain = og.compare(X, x, p)
    assert [warning.filename for warning in caught] == [__file__]
    assert plain == og.compare(X, x, p, dependent=False)
    assert plain.effective_sample_size is None
    result = og.compare(x[:25_000], x[25_000:], p, dependent=True)
    assert result.method == "batch"
    assert 1500 < result.effective_sample_size < 6000  # about 1 in 19 for the mean


@pytest.mark.parametrize("read", [np.asarray, summary])
def test_ties_cover_when_both_quantiles_lie_at_a_step(read):
    # Both sides are a step out in a fifth of the runs, which a sum of squares would miss.
    rng, hits = np.random.default_rng(3), []
    for _ in range(200):
        before, after = (read(1.0 + (rng.random(500) < share)) for share in (0.499, 0.501))
        options = {"p": 0.5, "dependent": False}
        difference = og.compare(before, after, **options)
        ratio = og.compare(before, after, scale="ratio", **options)
        hits.append([covers(difference, 1), covers(ratio, 2)])
    assert np.mean(hits, axis=0).min() >= 0.93


def test_values_that_are_all_tied_give_a_point():
    assert og.compare([7] * 50, [21] * 50, 0.5, scale="ratio").confidence_interval == (3, 3)


def test_an_end_that_a_side_cannot_bound_is_unbounded():
    with pytest.warns(og.OgiveWarning, match="^before: too few values in the tail"):
        low, high = og.compare(X[:50], Y, 0.99).confidence_interval
    assert low == -np.inf < high < np.inf
    with pytest.warns(og.OgiveWarning, match="^before: too few values in the tail"):
        assert og.compare(X[:50], Y, 0.99, scale="ratio").confidence_interval.low == 0
    assert og.compare(X[:50], Y, 0.99, alternative="less").confidence_interval.high < np.inf


def test_infinite_quantiles():
    timeouts = np.where(np.quantile(Y, 0.89) < Y, np.inf, Y)
    with pytest.warns(og.OgiveWarning, match="^after: the 0.9 quantile is infinite"):
        result = og.compare(X, timeouts, 0.9)
    assert 0 < result.confidence_interval.low < result.estimate == np.inf
    with pytest.warns(og.OgiveWarning, match="quantile is infinite"):
        result = og.compare(timeouts, timeouts, 0.95)
    assert np.isnan(result.estimate)
    assert result.confidence_interval == (-np.inf, np.inf)


def test_huge_values_do_not_overflow():
    x = np.linspace(-1, 1, 8)
    np.testing.assert_allclose(
        og.compare(x * 1e308, x * 1e307, 0.5).confidence_interval,
        np.multiply(og.compare(x * 10, x, 0.5).confidence_interval, 1e307),
    )


def test_a_ratio_to_a_mean_that_may_be_0_is_unbounded():
    with pytest.warns(og.OgiveWarning, match="^before: a ratio needs positive.*reaches 0"):
        low, high = og.compare(X - X.mean() + 0.01, Y, scale="ratio").confidence_interval
    assert 1 < low < high == np.inf


@pytest.mark.parametrize(
    ("before", "options", "error", "message"),
    [
        ([], {}, ValueError, "no data: before is empty"),
        (og.IQAgent(), {"p": 0.5}, ValueError, "no data: before is empty"),
        (og.Moments(), {}, ValueError, "no data: before is empty"),
        ([np.nan], {"p": 0.5, "nan_policy": "omit"}, ValueError, "^before: no data"),
        ([1, np.nan], {}, ValueError, "^before: .*nan_policy"),
        (-X, {"scale": "ratio"}, ValueError, "^before: a ratio needs positive.*the mean is -"),
        (X // 1, {"p": [0.9, 0.1], "scale": "ratio"}, ValueError, "the 0.1 quantile is 0"),
        (summary(X, weights=Y), {"p": 0.5}, ValueError, "^before: .*weights"),
        (summary(X), {}, TypeError, "IQAgent.*pass p"),
        (summary(X, og.Moments), {"p": 0.5}, TypeError, "Moments, which has no quantiles"),
        (summary(X, og.ClassicIQAgent), {"p": 0.5}, TypeError, "ClassicIQAgent.*use an IQAgent"),
        (og.AgentGroup(), {"p": 0.5}, TypeError, r"before\[key\]"),
        (og.mean_ci(X), {}, TypeError, "Estimate, which cannot be compared"),
        (np.c_[X, X], {"p": 0.5}, ValueError, "before must have shape"),
        (np.c_[X, X], {}, ValueError, "the same columns"),
        (X, {"p": 99}, ValueError, "^p must.*0.99"),
        (X, {"scale": "log"}, ValueError, "^scale"),
        (X, {"dependent": "yes"}, TypeError, "^dependent"),
    ],
)
def test_bad_input_names_its_cause(before, options, error, message):
    with pytest.raises(error, match=message):
        og.compare(before, Y, **options)
    with pytest.warns(og.OgiveWarning, match="^too few"):  # no side's name is left behind
        og.quantile_ci([1], 0.5)


def test_frames_must_have_their_columns_in_one_order():
    frame = pd.DataFrame({"x": X, "y": Y})
    with pytest.raises(ValueError, match="same columns in one order"):
        og.compare(frame, frame[["y", "x"]])


@pytest.mark.parametrize("n", [LEAST_TO_DETECT - 1, LEAST_TO_DETECT])
@pytest.mark.filterwarnings("ignore::ogive.OgiveWarning")
def test_a_summary_is_long_just_when_the_core_allows_for_its_dependence(n):
    agent = summary(autoregression(np.random.default_rng(0), n))
    assert Side("before", agent).is_long_summary == (agent.interval(0.5).method == "batch")


def test_a_long_summary_heeds_the_dependence_that_the_other_shows():
    rng = np.random.default_rng(4)
    before, x = summary(autoregression(rng, 50_000)), rng.normal(20, 9, 5000)
    p = np.linspace(0.1, 0.9, 9)
    assert summary(x).interval(p).method == "order"
    assumed = og.compare(before, summary(x), p, dependent=True)
    assert og.compare(before, summary(x), p) == assumed
    assert og.compare(before, x, p) != assumed  # an array's order may mean nothing
