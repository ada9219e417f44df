"""An interval that cannot be trusted says so, and the remedy that it names works."""

import enum
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import ogive as og
from ogive._problems import influence

S = og.stats


def boot(data, statistic, **options):
    return og.bootstrap(data, statistic, **{"n_resamples": 999, "rng": 1} | options)


def warns(match):
    return pytest.warns(og.OgiveWarning, match=match)


def group_means(d):
    return d.groupby("g", sort=False).v.mean()


@pytest.mark.parametrize("as_frame", [False, True])
def test_replicates_are_matched_by_label(as_frame, rng):
    d = pd.DataFrame({"g": ["a", "b"] * 20, "v": rng.normal(size=40) + [0, 10] * 20})
    statistic = (lambda d: group_means(d).to_frame().T) if as_frame else group_means
    ours = boot(d, statistic, n_resamples=199, method="percentile")
    in_order = boot(d, lambda d: d.groupby("g").v.mean(), n_resamples=199, method="percentile")
    np.testing.assert_array_equal(
        np.squeeze(ours.confidence_interval), in_order.confidence_interval
    )
    for method in og.jackknife, og.sectioning:
        assert method(d, statistic).standard_error.max() < 0.5


@pytest.mark.filterwarnings("ignore:.*(too small|few of the):ogive.OgiveWarning")
def test_an_absent_label_is_undefined(rng):
    d = pd.DataFrame({"g": ["a"] * 2 + ["b"] * 28, "v": rng.normal(size=30)})
    with warns("undefined"):
        result = boot(d, group_means, n_resamples=299, method="percentile")
    assert result.n_undefined == pytest.approx([299 * (28 / 30) ** 30, 0], rel=0.4)


@pytest.mark.filterwarnings("ignore::ogive.OgiveWarning")
def test_labels_of_picked_rows_are_not_matched(rng):
    d = pd.DataFrame({"v": rng.normal(size=30)})
    one = boot(d, lambda d: d.v.nlargest(2), n_resamples=99)
    assert one == boot(d, lambda d: d.v.nlargest(2).to_numpy(), n_resamples=99)


@pytest.mark.parametrize(
    ("statistic", "n", "needed"),
    [(S.Quantile([0.5, 0.99]), 100, 400), (S.ExpectedShortfall(0.99), 200, 2000)],
)
def test_a_thin_tail_names_the_size_needed(statistic, n, needed, rng):
    with warns(f"too small for p=0.99.* n >= {needed:,}"):
        boot(rng.normal(size=n), statistic)
    boot(rng.normal(size=needed), statistic, method="percentile")


def test_the_size_needed_depends_on_the_method(rng):
    x = rng.normal(size=1000)
    result = pickle.loads(pickle.dumps(boot(x, S.Quantile(0.99))))
    with warns("n >= 5,000 with this method"):
        result.interval("basic")
    for jackknife in True, False:
        with warns("too small for p=0.99"):
            og.sectioning(x, S.Quantile(0.99), jackknife=jackknife)


@pytest.mark.parametrize("statistic", [np.max, lambda x, axis: np.quantile(x, 0.99, axis)])
def test_a_callable_that_rests_on_the_extremes_warns(statistic, rng):
    with warns("too small for this statistic"):
        boot(rng.uniform(size=100), statistic, method="percentile")


@pytest.mark.parametrize("method", [boot, og.jackknife])
def test_few_events_and_few_rows_warn(method, rng):
    with warns("rare events"):
        method(np.arange(1000) < 2, np.mean)
    method(np.arange(1000) < 30, np.mean)
    with warns("too few rows"):
        method(rng.normal(size=5), np.mean)


def test_small_strata_warn_and_the_remedy_covers(rng):
    pairs = np.arange(120) // 2
    with warns("too few rows in the strata.*83%.*studentized"):
        boot(rng.normal(size=120), np.mean, strata=pairs)
    with warns("60 have only one"):
        boot(rng.normal(size=80), np.mean, strata=np.minimum(np.arange(80), 60))
    x = rng.normal(size=120) + pairs
    error = np.sqrt(2 * x.reshape(60, 2).var(axis=1, ddof=1).sum()) / 120
    result = boot(x, np.mean, strata=pairs, method="studentized", n_resamples=499)
    assert np.ptp(result.confidence_interval) == pytest.approx(2 * 2 * error, rel=0.12)


def test_strata_are_read_as_keys_are():
    x = np.repeat([0.0, 1.0], 20) + np.tile([0, 1e-3], 20)
    kinds = enum.Enum("kinds", "a b")
    for strata in (
        [1] * 20 + ["1"] * 20,
        np.ma.array(np.zeros(40), mask=x > 0.5),
        [kinds.a] * 20 + [kinds.b] * 20,
        pd.cut(x, 2),
    ):
        assert boot(x, np.mean, strata=strata).standard_error < 1e-3


def test_pooled_columns_warn(rng):
    x = rng.normal(size=(50, 2))
    with warns("axis=0"):
        pooled = boot((x,), np.mean)
    assert pooled.estimate == x.mean()
    assert boot((x,), np.mean, vectorized=False) == pooled


def test_mistakes_in_pairing_warn(rng):
    x = rng.normal(size=30)
    y = x + 0.3 * rng.normal(size=30)

    def correlation(x, y):
        return np.corrcoef(x, y)[0, 1]

    with warns("pass a tuple"), pytest.raises(TypeError):
        boot([x, y], correlation, paired=True)
    with warns("far from the replicates.*paired=True"):
        boot((x, y), correlation, method="percentile")
    with warns("paired=True"), pytest.raises(ValueError, match="size 29"):
        boot((x, y), correlation)
    with warns("different pandas indexes"):
        boot((pd.Series(x), pd.Series(y)[::-1]), S.Correlation())
    with warns("data and strata"):
        boot(pd.Series(x), np.mean, strata=pd.Series(np.arange(30) % 2)[::-1])


def test_spearman_s_correlation(rng):
    x, y = rng.normal(size=(2, 30))
    options = {"paired": True, "n_resamples": 99, "method": "normal"}
    result = boot((x, y), stats.spearmanr, **options)
    assert result.estimate == pytest.approx(tuple(stats.spearmanr(x, y)))
    assert result == boot((x, y), lambda x, y: stats.spearmanr(x, y), **options)


@pytest.mark.parametrize("method", ["bca", "basic", "normal"])
def test_a_quantile_beyond_follow_up_has_a_low_end(method, rng):
    times = rng.exponential(size=200)
    data = np.minimum(times, 1), times > 1
    with warns("beyond follow-up"):
        result = boot(data, S.KaplanMeierQuantile(0.9), method=method)
    assert result.confidence_interval == (1, np.inf)


def test_short_sections_warn(rng):
    x = rng.normal(size=5000)
    with warns("sections are too short"):
        og.sectioning(x, np.var, sections=1000, jackknife=False)
    og.sectioning(x, np.var, jackknife=False)


def test_counts_past_the_limits_are_refused():
    x = np.arange(20)
    with pytest.raises(ValueError, match="n_resamples must be an integer from 2 to 1000000000"):
        boot(x, np.mean, n_resamples=10**11)
    with pytest.raises(ValueError, match="would keep"):
        boot(x, S.Quantile(np.linspace(0, 1, 100)), n_resamples=10**9)
    with pytest.raises(ValueError, match="batch=1000000000 would keep"):
        boot(x, np.ptp, n_resamples=10**9, batch=10**9)


def test_many_strata_are_joined_for_the_jackknife(rng, monkeypatch):
    monkeypatch.setattr(influence, "MOST_SLOW_UNITS", 200)
    strata, calls = np.arange(1200) // 2, []
    x = rng.normal(size=1200) + 100 * strata
    with warns("strata"):
        boot(x, lambda x: calls.append(1) or x.mean(), strata=strata, n_resamples=199)
    assert len(calls) == 1 + 199 + 200
