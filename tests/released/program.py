"""A program written against version 0.1, with a call of each function and class. Never edit it.

Run by that release, with NumPy 1.24, it wrote the pickle and the two JSON files beside it.
"""

import inspect
import json
import pickle
from pathlib import Path

import numpy as np
from scipy import stats

import ogive as og
import ogive.dask
import ogive.plot


def normals(rng, size):
    return rng.normal(size=size)


def streams(x):
    made = {
        "iq": og.IQAgent(50),
        "window": og.WindowAgent(100, panes=4, size=20),
        "classic": og.ClassicIQAgent([0.25, 0.5, 0.75], buffer_size=50),
        "heap": og.HeapSelect(5, largest=False),
        "moments": og.Moments(),
    }
    for summary in made.values():
        summary.add(x)
    made["group"] = og.AgentGroup(size=20)
    made["group"].add(x, keys=np.arange(len(x)) % 2)
    return made


def objects():
    """One of everything that a user could pickle."""
    rng = np.random.default_rng(0)
    x, y = rng.integers(900, 1100, size=(2, 200)) / 100
    seed = {"n_resamples": 199, "rng": 1}
    made = streams(x)
    return made | {
        "bounds": made["iq"].bounds(0.5),
        "binned": og.Binned([0, 1, 3], [2, 2]),
        "mean_ci": og.mean_ci(x),
        "quantile_ci": og.quantile_ci(x, 0.5),
        "delta": og.delta(x, np.square),
        "ratio_ci": og.ratio_ci(x, y),
        "root_ci": og.root_ci(x, lambda data, root: data - root, (5, 15)),
        "normality": og.normality(x),
        "bootstrap": og.bootstrap(x, og.stats.Mean(), **seed),
        "percentile": og.bootstrap(
            (x, y), og.stats.Ratio(), paired=True, method="percentile", **seed
        ),
        "parametric": og.parametric_bootstrap(x, np.mean, stats.norm, **seed),
        "jackknife": og.jackknife(x, np.var),
        "sectioning": og.sectioning(x, np.mean),
        "simulate": og.simulate(normals, n=2000, quantiles=[0.5], rng=1),
        "unbiased": og.unbiased(normals, np.exp, n=2000, rng=1),
        "importance": og.importance_sampling(
            np.square, stats.norm(), stats.norm(0, 2), n=2000, rng=1
        ),
        "cross_validate": og.cross_validate(
            x, np.mean, lambda m, held: np.mean((held - m) ** 2), rng=1
        ),
        "ks_test": og.ks_test(rng.normal(size=50), stats.norm(), **seed),
        "monte_carlo_test": og.monte_carlo_test(x - 10, normals, np.mean, **seed),
        "lcg": og.random.LCG(5, 3, 16, seed=7),
        "discrete": og.random.Discrete([1, 2], [0.25, 0.75]),
        "mixture": og.random.Mixture(
            [og.random.Discrete([0], [1]), og.random.Discrete([1, 2], [0.5, 0.5])], [0.5, 0.5]
        ),
        "accept_reject": og.random.accept_reject(normals, lambda z: z > 0, 5, rng=1),
        "metropolis": og.mcmc.metropolis(lambda z: -z * z / 2, 0.0, 1500, chains=2, rng=1),
        "gibbs": og.mcmc.gibbs([lambda rng, state: rng.normal()], [0.0], 600, chains=2, rng=1),
        "statistics": [
            *(getattr(og.stats, name)() for name in ("CV", "IQR", "Kurtosis", "Mean", "Median")),
            *(getattr(og.stats, name)() for name in ("Skewness", "Std", "Variance")),
            *(getattr(og.stats, name)(0.8) for name in ("Quantile", "ExpectedShortfall", "TVaR")),
            og.stats.LossEliminationRatio(10),
            og.stats.OfMeans(np.exp),
        ],
        "paired": [
            og.stats.Correlation(),
            og.stats.Ratio(),
            og.stats.Difference(og.stats.Mean()),
            og.stats.KaplanMeierQuantile(0.5),
        ],
        "classes": [og.IQAgent, og.Estimate, og.OgiveWarning, og.median, og.stats.Mean],
    }


def answers(made):
    """What those objects say, whether just made or unpickled."""
    x = np.arange(1.0, 21) ** 2 / 100
    estimates = "mean_ci quantile_ci delta ratio_ci root_ci jackknife sectioning"
    found = {
        name: [made[name].estimate, *made[name].confidence_interval]
        for name in [*estimates.split(), "unbiased", "importance"]
    }
    found |= {
        name: made[name].interval(method="basic").confidence_interval
        for name in ("bootstrap", "percentile")
    }
    found |= {
        "parametric": made["parametric"].interval(confidence_level=0.8).confidence_interval,
        "streams": [made[name].count for name in streams(x)],
        "extremes": [
            made["iq"].min,
            made["window"].max,
            made["group"][1].max,
            made["heap"].report(2),
        ],
        "classic": made["classic"].quantile(0.5),
        "moments": [made["moments"].mean, made["moments"].std],
        "binned": [made["binned"].quantile(0.75), made["binned"].cdf(0.5)],
        "normality": made["normality"].skewness,
        "simulate": made["simulate"].mean.estimate,
        "tests": [
            made["ks_test"].pvalue,
            made["monte_carlo_test"].pvalue,
            made["cross_validate"].mean,
        ],
        "lcg": made["lcg"].integers(3),
        "discrete": [*made["discrete"].rvs(4, random_state=1), made["discrete"].cdf(1)],
        "mixture": [*made["mixture"].rvs(4, random_state=1), made["mixture"].ppf(0.7)],
        "accept_reject": made["accept_reject"].draws,
        "chains": [np.sum(made[name].interval().estimate) for name in ("metropolis", "gibbs")],
        "statistics": [statistic(x) for statistic in made["statistics"]],
        "paired": [statistic(x, x > 1) for statistic in made["paired"]],
        "exact": [
            og.quantile(x, 0.3),
            og.median(x),
            og.iqr(x),
            og.select(x, 3),
            og.partition(x, 3)[3],
        ],
        "sample_size": og.sample_size(std=2, abs_error=0.1),
        "interval": og.bootstrap_interval(
            1.0, np.linspace(0, 2, 999), method="basic"
        ).confidence_interval,
        "inverse": og.random.inverse_transform(stats.expon(), 2, low=1, rng=1),
    }
    return {name: np.ravel(values).astype(float).tolist() for name, values in found.items()}


def signatures():
    """The parameters of every public function, class and method; None for an attribute."""

    def parameters(thing):
        if not callable(thing):
            return None
        given = inspect.signature(thing).parameters.values()
        return [f"{p.name} {p.kind.name} {p.default!r}" for p in given if p.name[0] != "_"]

    found = {}
    for module in og, og.stats, og.random, og.mcmc, og.plot, og.dask:
        for name in module.__all__:
            thing, path = getattr(module, name), f"{module.__name__}.{name}"
            is_plain = inspect.isclass(thing) and issubclass(thing, Warning | tuple)
            found[path] = None if is_plain else parameters(thing)
            if inspect.isclass(thing) and not is_plain:
                for member in [m for m in dir(thing) if m[0] != "_"]:
                    found[f"{path}.{member}"] = parameters(getattr(thing, member))
    return found


if __name__ == "__main__":
    folder = Path(__file__).parent
    (folder / "objects.pickle").write_bytes(pickle.dumps(objects(), protocol=4))
    for name, table in ("answers", answers(objects())), ("signatures", signatures()):
        lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in table.items())
        (folder / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
