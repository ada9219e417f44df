"""How often `steady_state` covers, from starts far from the steady state, and when it gives up."""

import itertools
import warnings

import numpy as np
import processes

import ogive as og

BLOCK = 8192


def queue(load, start=0.0):
    """Waiting times in an M/M/1 queue with service rate 1, of which the first is `start`."""

    def process(rng):
        wait = start
        yield wait
        while True:
            walk = wait + (rng.exponential(size=BLOCK) - rng.exponential(1 / load, BLOCK)).cumsum()
            waits = walk - np.minimum.accumulate(np.minimum(walk, 0))
            wait = waits[-1]
            yield waits

    return process


def shifted(shift):
    """Normal noise, plus a function of each output's number."""

    def process(rng):
        for start in itertools.count(0, BLOCK):
            yield rng.normal(size=BLOCK) + shift(np.arange(start, start + BLOCK))

    return process


def random_walk(rng):
    level = 1000.0
    while True:
        walk = level + rng.normal(size=BLOCK).cumsum()
        level = walk[-1]
        yield walk


def cauchy(rng):
    while True:
        yield rng.standard_cauchy(BLOCK)


_QUEUE = processes.queue(0.9)
_TAIL, _MEAN = {"quantiles": 0.9, "rel_error": 0.1}, {"rel_error": 0.1}
SETTLING = {
    "Queue 0.9, empty: p = 0.9 to 10%": (queue(0.9), _TAIL, _QUEUE.quantile(0.9)),
    "Queue 0.9, first wait 1,000: p = 0.9 to 10%": (queue(0.9, 1000), _TAIL, _QUEUE.quantile(0.9)),
    "Queue 0.9, empty: mean to 10%": (queue(0.9), _MEAN, _QUEUE.mean),
    "Queue 0.9, first wait 1,000: mean to 10%": (queue(0.9, 1000), _MEAN, _QUEUE.mean),
    "Normal plus exp(-i / 2,000): mean to 0.02": (
        shifted(lambda i: np.exp(-i / 2000)),
        {"abs_error": 0.02},
        0,
    ),
    "Normal plus exp(-i / 10,000): mean to 0.02": (
        shifted(lambda i: np.exp(-i / 10_000)),
        {"abs_error": 0.02},
        0,
    ),
    "Cauchy: p = 0.75 to 5%": (cauchy, {"quantiles": 0.75, "rel_error": 0.05}, 1),
}
RESTLESS = {
    "Queue 1.05: p = 0.9 to 10%": (queue(1.05), _TAIL, np.nan),
    "Queue 1: mean to 10%": (queue(1.0), _MEAN, np.nan),
    "Random walk from 1,000: mean to 10%": (random_walk, _MEAN, np.nan),
}


def measure(process, options, truth, runs):
    """Give the shares that converge and that cover, and the median outputs and warm-up."""
    rows = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", og.OgiveWarning)
        for seed in range(runs):
            run = og.steady_state(process, rng=seed, **options)
            low, high = (run.quantiles or run.mean).confidence_interval
            rows.append((run.converged, low <= truth <= high, run.n + run.warmup, run.warmup))
    table = np.array(rows)
    return *table[:, :2].mean(axis=0), *np.median(table[:, 2:], axis=0)


def study(runs=400):
    print("\n| Process and goal | Converges, % | Covers, % | Median outputs | Median warm-up |")
    print("|---" * 5 + "|")
    for name, (process, options, truth) in (SETTLING | RESTLESS).items():
        limit = {"max_n": 200_000} if name in RESTLESS else {}
        converges, covers, outputs, warmup = measure(process, options | limit, truth, runs)
        covered = "" if name in RESTLESS else f"{100 * covers:.1f}"
        print(f"| {name} | {100 * converges:.1f} | {covered} | {outputs:,.0f} | {warmup:,.0f} |")
