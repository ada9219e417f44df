"""The bootstrap and the jackknife beside SciPy, foostrap, resample and R's boot."""

import subprocess

import numpy as np
import peers
import pytest
import resample.jackknife
from foostrap import foostrap
from scipy import stats

import ogive as og

pytestmark = pytest.mark.filterwarnings("ignore")

S = og.stats
N, B = 10_000, 9999
X, Y = np.random.default_rng(1).lognormal(size=(2, N))
CENSORED = Y > 3


def scipy(data, statistic, paired=True, batch=25):
    """A Generator draws twice as fast as the RandomState that SciPy takes by default."""
    paired, rng = paired and len(data) > 1, np.random.default_rng(1)
    return lambda: stats.bootstrap(data, statistic, paired=paired, batch=batch, random_state=rng)


def tvar(x, axis):
    above = x > np.quantile(x, 0.9, axis, keepdims=True)
    return (x * above).sum(axis) / above.sum(axis)


def shortfall(x, axis):
    return np.partition(x, -N // 10, axis)[..., -N // 10 :].mean(axis)


def kaplan_meier(x, censored, axis):
    order = np.argsort(x, axis)
    events = 1 - np.take_along_axis(censored, order, axis)
    survival = np.cumprod(1 - events / np.arange(x.shape[axis], 0, -1), axis)
    first = np.take_along_axis(order, (survival <= 0.5).argmax(axis, keepdims=True), axis)
    return np.take_along_axis(x, first, axis)[..., 0]


def correlation(x, y, axis):
    x, y = x - x.mean(axis, keepdims=True), y - y.mean(axis, keepdims=True)
    return (x * y).sum(axis) / np.sqrt((x * x).sum(axis) * (y * y).sum(axis))


OTHERS = {
    "Variance": (S.Variance(0), np.var, (X,)),
    "Std": (S.Std(0), np.std, (X,)),
    "CV": (S.CV(), lambda x, axis: x.std(axis, ddof=1) / x.mean(axis), (X,)),
    "Skewness": (S.Skewness(), stats.skew, (X,)),
    "Kurtosis": (S.Kurtosis(), stats.kurtosis, (X,)),
    "IQR": (S.IQR(), stats.iqr, (X,)),
    "TVaR": (S.TVaR(0.9), tvar, (X,)),
    "ExpectedShortfall": (S.ExpectedShortfall(0.9), shortfall, (X,)),
    "LossEliminationRatio": (
        S.LossEliminationRatio(2),
        lambda x, axis: np.minimum(x, 2).sum(axis) / x.sum(axis),
        (X,),
    ),
    "Ratio": (S.Ratio(), lambda x, y, axis: x.sum(axis) / y.sum(axis), (X, Y)),
    "Correlation": (S.Correlation(), correlation, (X, Y)),
    "OfMeans": (S.OfMeans(np.exp), lambda x, axis: np.exp(x.mean(axis)), (X,)),
    "KaplanMeierQuantile": (S.KaplanMeierQuantile(0.5), kaplan_meier, (X, CENSORED)),
    "Difference": (S.Difference(S.Mean()), lambda x, y, axis: x.mean(axis) - y.mean(axis), (X, Y)),
}


@pytest.fixture(autouse=True, scope="module")
def warmed_up():
    # Once glibc has freed so large a block it keeps smaller ones, and SciPy's batches no longer
    # fault their pages in each time.
    np.ones(3_000_000)
    og.bootstrap(X[:99], np.mean)
    foostrap(X[:99], parallel=False)  # compiles it


def test_mean(race):
    rivals = {
        **{f"SciPy, batch={b}": (scipy((X,), np.mean, batch=b), 15) for b in (10, 25, 50)},
        "foostrap": (lambda: foostrap(X, statistic="mean", boot_samples=B, parallel=False), 3),
    }
    race("bootstrap, mean", lambda: og.bootstrap(X, np.mean), rivals, per=N * B, rounds=3)


def test_median(race):
    rivals = {"SciPy": (scipy((X,), np.median), 500)}
    race("bootstrap, median", lambda: og.bootstrap(X, np.median), rivals, per=N * B, rounds=2)


def test_mean_beside_r(race):
    if not peers.has_r() or subprocess.call(["Rscript", "-e", "library(boot)"]) != 0:
        pytest.skip("R's boot is not installed")
    call = f"boot::boot(x, function(x, i) mean(x[i]), {B}, simple=TRUE)$t0"
    with peers.in_r(X, call) as ask:
        rivals = {"R, replicates only": (ask, None)}
        race(
            "bootstrap, mean, beside R",
            lambda: og.bootstrap(X, np.mean),
            rivals,
            per=N * B,
            rounds=1,
        )


@pytest.mark.parametrize("name", OTHERS)
def test_other_statistics(race, name):
    native, plain, data = OTHERS[name]
    rivals = {"SciPy": (scipy(data, plain, name != "Difference"), 8)}
    race(f"bootstrap, {name}", lambda: og.bootstrap(data, native), rivals, per=N * B, rounds=1)


@pytest.mark.parametrize("kind", ["with axis", "plain"])
def test_callables(race, kind):
    statistic = (lambda x, axis: x.mean(axis)) if kind == "with axis" else (lambda x: x.mean())
    rivals = {"SciPy": (scipy((X,), statistic), 1)}
    race(
        f"bootstrap, callable {kind}",
        lambda: og.bootstrap(X, statistic),
        rivals,
        per=N * B,
        rounds=1,
    )


@pytest.mark.parametrize("call", ["bootstrap", "monte_carlo_test"])
def test_along_an_axis(race, call):
    table, rng = X[:2000].reshape(200, 10), np.random.default_rng(1)
    options = {"axis": 0, "n_resamples": 1999}

    def theirs(batch):
        if call == "bootstrap":
            return stats.bootstrap((table,), stats.skew, batch=batch, random_state=rng, **options)
        return stats.monte_carlo_test(table, rng.normal, stats.skew, batch=batch, **options)

    def ours():
        if call == "bootstrap":
            return og.bootstrap((table,), stats.skew, **options)
        return og.monte_carlo_test(table, stats.norm(), stats.skew, **options)

    target = 1 if call == "bootstrap" else None
    rivals = {f"SciPy, batch={b}": (lambda b=b: theirs(b), target) for b in (50, None)}
    race(f"{call}, skew of 10 columns", ours, rivals, per=1999, rounds=3)


def test_a_million_rows(race, lognormal):
    rivals = {
        "as many draws at n = 10,000": (lambda: og.bootstrap(X, np.mean, n_resamples=99_900), 0.5)
    }
    x = lognormal[: 10**6]
    race(
        "bootstrap, mean of a million",
        lambda: og.bootstrap(x, np.mean, n_resamples=999),
        rivals,
        per=999e6,
        rounds=1,
    )


def test_two_workers(race):
    rivals = {"one worker": (lambda: og.bootstrap(X, np.mean), 1.7)}
    race(
        "bootstrap, workers=2",
        lambda: og.bootstrap(X, np.mean, workers=2),
        rivals,
        per=N * B,
        rounds=9,
    )


def test_jackknife(race, lognormal):
    x = lognormal[:100_000]
    rivals = {"resample": (lambda: resample.jackknife.variance(np.mean, x), 500)}
    race("jackknife, mean", lambda: og.jackknife(x, np.mean), rivals, per=len(x), rounds=1)
