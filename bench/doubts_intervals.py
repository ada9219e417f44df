"""Cases for doubts.py: means, functions of means, quantiles, simulations and chains."""

import numpy as np
from scipy import stats

import ogive as og

SAMPLERS = {
    "normal": lambda rng, n: rng.normal(size=n),
    "exponential": lambda rng, n: rng.exponential(size=n),
    "lognormal": lambda rng, n: rng.lognormal(size=n),
    "Pareto 1.2": lambda rng, n: rng.pareto(1.2, n),
    "Pareto 2.5": lambda rng, n: rng.pareto(2.5, n),
    "Cauchy": lambda rng, n: rng.standard_cauchy(n),
    "events at 0.0002": lambda rng, n: rng.random(n) < 2e-4,
    "events at 0.03": lambda rng, n: rng.random(n) < 0.03,
    "rounded normal": lambda rng, n: rng.normal(size=n).round(1),
    "sorted normal": lambda rng, n: np.sort(rng.normal(size=n)),
}
MEANS = {
    "normal": 0,
    "exponential": 1,
    "lognormal": np.exp(0.5),
    "Pareto 1.2": 5,
    "Pareto 2.5": 2 / 3,
    "Cauchy": np.nan,  # which no interval covers
    "events at 0.0002": 2e-4,
    "events at 0.03": 0.03,
}


def on_sample(label, name, n, truth, interval):
    return f"{label}: {name}, {n:,}", truth, lambda rng: interval(SAMPLERS[name](rng, n))


def mean(name, n, method="t"):
    label = f"`mean_ci`, {method}"
    return on_sample(label, name, n, MEANS[name], lambda x: og.mean_ci(x, method=method))


def quantile(method, p, n, name="normal", block=None):
    truth = stats.norm.ppf(p).round(1 if name == "rounded normal" else 15)
    label = f"`quantile_ci`, {method}{f' of maxima of {block}' if block else ''}, p = {p}"
    options = {"method": method, "block_maxima": block, "n_resamples": 999}
    return (
        f"{label}: {name}, {n:,}",
        truth,
        lambda rng: og.quantile_ci(SAMPLERS[name](rng, n), p, rng=rng, **options),
    )


def simulation(name, n):
    label = f"`simulate`: {name}, {n:,}"
    return label, MEANS[name], lambda rng: og.simulate(SAMPLERS[name], n=n, rng=rng).mean


def chains(label, truth, h):
    def run(rng):
        result = og.mcmc.metropolis(lambda x: -x * x / 2, 0.0, 2000, warmup=200, rng=rng)
        return result.interval(h)

    return f"Chains, {label}: normal, 4 x 2,000", truth, run


def root(x):
    return og.root_ci(x, lambda x, theta: x - theta, (-1e9, 1e9))


def cases():
    return [
        mean("normal", 10),
        mean("normal", 5, "normal"),
        mean("exponential", 100),
        mean("lognormal", 1000),
        mean("Pareto 2.5", 50),
        mean("Pareto 1.2", 10_000),
        mean("Cauchy", 10_000),
        mean("events at 0.03", 100),
        mean("events at 0.0002", 10_000),
        mean("events at 0.0002", 10_000, "binomial"),
        simulation("exponential", 1000),
        simulation("Pareto 1.2", 10_000),
        simulation("events at 0.0002", 10_000),
        on_sample("`delta`, log", "exponential", 100, 0, lambda x: og.delta(x, np.log)),
        on_sample("`delta`, exp(8 x)", "normal", 50, 1, lambda x: og.delta(8 * x, np.exp)),
        on_sample("`ratio_ci`", "exponential", 200, 1, lambda x: og.ratio_ci(*x.reshape(2, -1))),
        on_sample("`root_ci`", "exponential", 100, 1, root),
        on_sample("`root_ci`", "Pareto 1.2", 2000, 5, root),
        (
            "`unbiased`, log: exponential, 200",
            0,
            lambda rng: og.unbiased(SAMPLERS["exponential"], np.log, n=200, n0=5, rng=rng),
        ),
        *(quantile(m, 0.99, 1000) for m in ("clt", "sectioning", "jackknife", "bootstrap")),
        quantile("sectioning", 0.9, 2000),
        quantile("jackknife", 0.9, 5000),
        quantile("bootstrap", 0.9, 2000),
        quantile("sectioning", 0.9, 5000, "rounded normal"),
        quantile("order", 0.9, 2000, "sorted normal", 5),
        chains("x", 0, None),
        chains("x > 2", stats.norm.sf(2), lambda x: x > 2),
        chains("x > 3", stats.norm.sf(3), lambda x: x > 3),
    ]
