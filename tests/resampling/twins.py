"""Each native statistic beside the same one written plainly."""

import numpy as np

import ogive as og

S = og.stats


def scores(x):
    x = x - x[0]
    return (x - x.mean()) / x.std()


def tvar(x):
    return [x[x > q].mean() if (x > q).any() else np.nan for q in np.quantile(x, [0.5, 0.8])]


def shortfall(x):
    share_above = np.clip(np.arange(1, len(x) + 1) - 0.77 * len(x), 0, 1)
    return np.sort(x) @ share_above / share_above.sum()


def kaplan_meier(values, censored, p=(0.25, 0.5, 0.7)):
    times = np.unique(values)
    events = ((values == times[:, None]) & (censored == 0)).sum(axis=1)
    survival = np.cumprod(1 - events / (values >= times[:, None]).sum(axis=1))
    return [np.min(times[survival <= 1 - one + 1e-12], initial=np.inf) for one in p]


# The native statistic, its twin, and what data it takes.
TWINS = {
    "mean": (S.Mean(), lambda x: x.mean(), "one"),
    "variance": (S.Variance(), lambda x: x.var(ddof=1), "one"),
    "std": (S.Std(0), lambda x: x.std(), "one"),
    "cv": (S.CV(), lambda x: x.std(ddof=1) / x.mean(), "one"),
    "skewness": (S.Skewness(), lambda x: np.mean(scores(x) ** 3), "one"),
    "kurtosis": (S.Kurtosis(), lambda x: np.mean(scores(x) ** 4) - 3, "one"),
    "median": (S.Median(), lambda x: np.median(x), "one"),
    "iqr": (S.IQR(), lambda x: np.diff(np.quantile(x, [0.25, 0.75]))[0], "one"),
    "quantile": (
        S.Quantile([[0.9, 0.125]], 6),
        lambda x: np.quantile(x, [[0.9, 0.125]], method="weibull"),
        "one",
    ),
    "tvar": (S.TVaR([0.5, 0.8]), tvar, "one"),
    "shortfall": (S.ExpectedShortfall(0.77), shortfall, "one"),
    "ler": (
        S.LossEliminationRatio([1, 2]),
        lambda x: [np.minimum(x, d).sum() / x.sum() for d in (1, 2)],
        "one",
    ),
    "ratio": (S.Ratio(), lambda x, y: x.sum() / y.sum(), "paired"),
    "correlation": (S.Correlation(), lambda x, y: np.corrcoef(x, y)[0, 1], "paired"),
    "of means": (
        S.OfMeans(lambda a, b: [a - b, max(a, b)]),
        lambda x, y: [x.mean() - y.mean(), max(x.mean(), y.mean())],
        "paired",
    ),
    "kaplan-meier": (S.KaplanMeierQuantile([0.25, 0.5, 0.7]), kaplan_meier, "censored"),
    "difference": (S.Difference(S.Median()), lambda x, y: np.median(x) - np.median(y), "two"),
}


def data_for(kind, rng, n=60, offset=0.0):
    """Give skewed data with some ties, and whether it is paired."""
    x = rng.lognormal(0.5, 0.6, n).round(1)
    y = (x + rng.lognormal(size=n)).round(1)
    others = {
        "one": (),
        "paired": (y + offset,),
        "censored": (rng.random(n) < 0.2,),
        "two": (y[7:] + offset,),
    }
    return (x + offset, *others[kind]), kind != "two"
