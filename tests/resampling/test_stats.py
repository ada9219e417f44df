"""Native statistics against plain callables and exact distributions."""

import itertools
import pickle

import numpy as np
import pytest
from scipy import stats
from twins import TWINS, data_for, kaplan_meier

import ogive as og

pytestmark = pytest.mark.filterwarnings("ignore::ogive.OgiveWarning")


def replicates(data, statistic, count, **options):
    options = {"rng": 1, "method": "percentile"} | options
    return og.bootstrap(data, statistic, n_resamples=count, **options).bootstrap_distribution


def same_law(first, second):
    pairs = zip(
        first.reshape(-1, first.shape[-1]), second.reshape(-1, second.shape[-1]), strict=True
    )
    return all(
        stats.ks_2samp(a[~np.isnan(a)].round(9), b[~np.isnan(b)].round(9), method="asymp").pvalue
        > 1e-3
        for a, b in pairs
    )


@pytest.mark.parametrize("offset", [0, 1e9])
@pytest.mark.parametrize("name", TWINS)
def test_estimates_and_jackknife_values_agree(name, offset, rng):
    native, plain, kind = TWINS[name]
    for n in 25, 60, 61:
        data, paired = data_for(kind, rng, n, offset)
        np.testing.assert_allclose(native(*data), plain(*data), rtol=1e-9, atol=offset * 1e-15)
        ours, theirs = (og.jackknife(data, f, paired=paired) for f in (native, plain))
        np.testing.assert_allclose(
            ours.pseudovalues, theirs.pseudovalues, rtol=1e-9, atol=1e-9 + offset * 1e-13
        )


@pytest.mark.parametrize("name", TWINS)
def test_bootstrap_distributions_agree(name, rng):
    native, plain, kind = TWINS[name]
    data, paired = data_for(kind, rng)
    assert same_law(
        replicates(data, native, 20_000), replicates(data, plain, 3000, paired=paired, rng=2)
    )


def test_the_comparison_tells_a_wrong_statistic(rng):
    data, _ = data_for("one", rng)
    assert not same_law(
        replicates(data, og.stats.Std(0), 20_000), replicates(data, og.stats.Std(3), 3000)
    )


@pytest.mark.kernels
@pytest.mark.parametrize("name", TWINS)
@pytest.mark.parametrize("scheme", ["strata", "blocks", "both"])
def test_with_strata_or_blocks_the_replicates_themselves_agree(name, scheme, rng):
    native, plain, kind = TWINS[name]
    data, paired = data_for(kind, rng, 90)
    options = {"paired": paired, "n_resamples": 40, "rng": 3}
    if scheme != "blocks":
        labels = tuple(np.array(["a", "b", "c"])[np.arange(len(x)) % 3] for x in data)
        options["strata"] = labels[0] if paired else labels
    if scheme != "strata":
        options["block_size"] = 4
    ours, theirs = (og.bootstrap(data, f, **options) for f in (native, plain))
    np.testing.assert_allclose(
        ours.bootstrap_distribution, theirs.bootstrap_distribution, rtol=1e-9, atol=1e-12
    )
    np.testing.assert_allclose(ours.acceleration, theirs.acceleration, atol=1e-9)


@pytest.mark.parametrize("name", ["cv", "ler", "correlation", "of means", "shortfall"])
def test_studentized_intervals_agree(name, rng):
    native, plain, kind = TWINS[name]
    data, paired = data_for(kind, rng, 30)
    options = {"method": "studentized", "n_resamples": 59, "paired": paired, "rng": 1}
    ours, theirs = (og.bootstrap(data, f, **options).confidence_interval for f in (native, plain))
    np.testing.assert_allclose(ours, theirs, rtol=1e-8)


@pytest.mark.parametrize(("p", "method"), [(0.5, 1), (0.4, 7), (0, 7), (1, 7)])
def test_the_quantile_shortcut_has_the_enumerated_distribution(p, method):
    x = np.array([1.0, 2, 4, 8, 16])
    every = og.quantile(list(itertools.product(x, repeat=5)), p, 1, method=method)
    values, counts = np.unique(every, return_counts=True)
    drawn = replicates(x, og.stats.Quantile(p, method), 200_000)
    observed = (drawn[:, None] == values).sum(axis=0)
    assert stats.chisquare(observed, counts / 5**5 * len(drawn)).pvalue > 1e-3


def test_kaplan_meier_s_jackknife_in_small_corners(rng):
    p = (0.1, 0.25, 0.5, 0.9, 1)
    for _ in range(200):
        n = rng.integers(2, 9)
        data = rng.integers(0, 4, n).astype(float), rng.random(n) < 0.4
        ours = og.jackknife(data, og.stats.KaplanMeierQuantile(p))
        theirs = og.jackknife(data, lambda x, c: kaplan_meier(x, c, p), paired=True)
        np.testing.assert_array_equal(ours.pseudovalues, theirs.pseudovalues)


@pytest.mark.parametrize("name", ["mean", "variance", "kurtosis", "tvar"])
def test_an_outlier_does_not_spoil_samples_without_it(name, rng):
    native, plain, _ = TWINS[name]
    x = np.r_[rng.normal(size=30), 1e12]
    strata = np.zeros(len(x))
    np.testing.assert_allclose(
        replicates(x, native, 50, strata=strata), replicates(x, plain, 50, strata=strata), rtol=1e-9
    )


@pytest.mark.parametrize("scale", [1e-300, 1e300])
@pytest.mark.parametrize("name", ["mean", "std", "median", "shortfall"])
def test_results_scale_with_the_data(name, scale, rng):
    x = rng.normal(size=51)
    base, scaled = (og.bootstrap(x * k, TWINS[name][0], n_resamples=999, rng=1) for k in (1, scale))
    np.testing.assert_allclose(
        np.divide(scaled.confidence_interval, scale), base.confidence_interval
    )
    assert scaled.standard_error / scale == pytest.approx(base.standard_error)


def test_infinite_values_are_ordinary_to_ranks_only():
    x = [1, 2, 3, 4, 5, 6, 7, 8, np.inf]
    assert np.isfinite(og.bootstrap(x, np.median, rng=1).confidence_interval).all()
    with pytest.raises(ValueError, match="data must be finite for Mean"):
        og.bootstrap(x, np.mean)


def test_statistics_pickle_and_read_as_they_were_written():
    statistic = og.stats.Difference(og.stats.Quantile([0.1, 0.9], "hazen"))
    assert (
        repr(pickle.loads(pickle.dumps(statistic))) == "Difference(Quantile([0.1, 0.9], 'hazen'))"
    )


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: og.stats.Quantile(95), ValueError, "p must be between 0 and 1"),
        (lambda: og.stats.Variance(-1), ValueError, "ddof must be"),
        (lambda: og.stats.LossEliminationRatio(-1), ValueError, "d must be 0 or more"),
        (lambda: og.stats.OfMeans(3), TypeError, "g must be callable"),
        (lambda: og.stats.Difference(len), TypeError, "statistic must be one of og.stats"),
        (lambda: og.stats.Mean()([1], [2]), ValueError, "Mean takes one sample, got 2"),
        (lambda: og.stats.Ratio()([1]), ValueError, "Ratio takes 2 paired samples, got 1"),
        (lambda: og.stats.Mean()([]), ValueError, "no data"),
        (lambda: og.stats.Mean()([np.nan]), ValueError, "NaN"),
        (lambda: og.stats.KaplanMeierQuantile(0.5)([1], [2]), ValueError, "censored must hold"),
    ],
)
def test_bad_arguments_are_named(call, error, message):
    with pytest.raises(error, match=message):
        call()
