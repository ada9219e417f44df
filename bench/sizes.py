"""Print the accuracy that ogive and its rivals give for their saved bytes, as Markdown tables.

A score is the worst rank error, in standard errors. Each rival has, for each stream, budget and
table, the best of the settings tried. A kB is 1,000 bytes.
"""

import argparse
import copy
import functools
import itertools
import sys
from collections.abc import Callable, Iterable

import chart
import numpy as np
import peers
import workloads
from budgeted import SKETCHES
from matplotlib import ticker
from matplotlib.figure import Figure
from workloads import SCORED, rank_error

import ogive as og

N = 10**6
BUDGETS = 1000, 2000, 4000
CHARTED = 500, *BUDGETS, 8000
TAIL = 1 - np.geomspace(1e-2, 1e-5, 13)
HEAVY: dict[str, workloads.Maker] = {
    "lognormal": lambda rng, n: rng.lognormal(0, 2, n),
    "Pareto 1.5": lambda rng, n: rng.pareto(1.5, n),
    "Pareto 0.5": workloads.HARD["pareto 0.5"],
    "Cauchy": lambda rng, n: rng.standard_cauchy(n),
}


def table(title: str, header: Iterable[str], rows: Iterable[Iterable[str]]) -> None:
    header = list(header)
    print(f"\n{title}\n\n| {' | '.join(header)} |\n{'|---' * len(header)}|")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)


def figure(x: float) -> str:
    return "no fit" if np.isinf(x) else f"{x:,.{2 if x < 10 else 0}f}"


def median_and_worst(errors: np.ndarray) -> str:
    median = np.median(errors)
    return figure(median) if np.isinf(median) else f"{figure(median)}; {figure(errors.max())}"


def kilobytes(size: int) -> str:
    return f"{size / 1000:g} kB"


def score(ordered: np.ndarray, quantiles: Callable) -> float:
    return rank_error(ordered, SCORED, quantiles(SCORED))


def score_of_agent(values: np.ndarray) -> float:
    return score(np.sort(values), peers.iq(values).quantile)


def tail_error(ordered: np.ndarray, quantiles: Callable) -> float:
    """The worst relative error in percent, beyond the values one rank to either side."""
    estimates = np.asarray(quantiles(TAIL))
    at = np.rint(TAIL * (len(ordered) - 1)).astype(int)
    nearest = estimates.clip(ordered[at - 1], ordered[at + 1])
    return 100 * np.abs(estimates / nearest - 1).max()


def least_errors(error: Callable, streams: Iterable[np.ndarray], budget: int) -> np.ndarray:
    """By stream and sketch. It is infinite where no setting fits."""

    def least(sketch, values, ordered):
        return min((error(ordered, q) for q in sketch(values, ordered, budget)), default=np.inf)

    pairs = ((values, np.sort(values)) for values in streams)
    return np.array([[least(sketch, *pair) for sketch in SKETCHES.values()] for pair in pairs])


@functools.cache
def panel_scores(budget: int) -> np.ndarray:
    scores = least_errors(score, (x for _, x in workloads.panel().streams(N)), budget)
    if budget > CHARTED[0]:  # a rival's smaller settings fit too, and are sometimes better
        scores[:, 1:] = np.minimum(scores, panel_scores(budget // 2))[:, 1:]
    return scores


def print_panel() -> None:
    def row(budget):
        return kilobytes(budget), *map(median_and_worst, panel_scores(budget).T)

    title = "The median and the worst score on the panel. Targets: 1.5; 20, 0.5; 3 and 0.3; 1"
    table(title, ["Saved size", *SKETCHES], map(row, BUDGETS))
    names = [name for name, _ in workloads.panel().streams(N)]
    rows = ([name, *map(figure, x)] for name, x in zip(names, panel_scores(4000), strict=True))
    table("Each stream at 4 kB", ["Stream", *SKETCHES], rows)


def print_tails() -> None:
    def rows():
        streams = [make(np.random.default_rng(7), N) for make in HEAVY.values()]
        for budget in 1000, 4000:
            for name, errors in zip(HEAVY, least_errors(tail_error, streams, budget), strict=True):
                yield kilobytes(budget), name, *map(figure, errors)

    title = "The worst relative error in %, at p = 0.99 to 0.99999. Targets: 5 at 1 kB, 1 at 4 kB"
    table(title, ["Saved size", "Stream", *SKETCHES], rows())

    def over_seeds(name):
        errors = []
        for seed in range(20):
            values = HEAVY[name](np.random.default_rng(seed), N)
            agent, ordered = peers.iq(values), np.sort(values)
            errors.append([tail_error(ordered, agent.compact(size).quantile) for size in BUDGETS])
        return name, *map(median_and_worst, np.transpose(errors))

    title = "The same for ogive over 20 seeds: the median and the worst"
    table(title, ["Stream", *map(kilobytes, BUDGETS)], map(over_seeds, HEAVY))


def print_bytes() -> None:
    def sizes(values):
        agent = peers.iq(values)
        whole = len(agent.to_bytes())
        # A merge empties the buffer, and an agent with weights keeps no record of batches.
        weighted = og.IQAgent()
        weighted.add(values[0], weights=1.0)
        agent.merge(weighted)
        return whole, len(agent.to_bytes())

    found = np.array([sizes(values) for _, values in workloads.all_streams(N)]) / 1000
    names = "All of it", "Without buffered values and the record of batches"
    rows = (
        [name, f"{np.median(x):.1f}", f"{x.max():.1f}"]
        for name, x in zip(names, found.T, strict=True)
    )
    title = f"to_bytes at the default size in kB, over {len(found)} streams. Target: 16 without"
    table(title, ["What is saved", "Median", "Largest"], rows)


def print_gap() -> None:
    def in_gap(seed):
        rng = np.random.default_rng(seed)
        values = rng.uniform(240, 250, 100_000)
        values[99::100] = rng.uniform(50_000, 60_000, 1000)
        agent = peers.iq(values)
        agents = agent, *map(agent.compact, BUDGETS)
        return [250 < each.quantile(0.99, method=1) < 50_000 for each in agents]

    counts = np.sum([in_gap(seed) for seed in range(50)], axis=0)
    title = "Runs of 50 whose estimate lies in a wide empty gap. Target: at most 2"
    table(title, ["Default size", *map(kilobytes, BUDGETS)], [map(str, counts)])


def print_ties() -> None:
    def row(n):
        make = workloads.OFF_GRID["5000 atoms"]
        scores = [score_of_agent(make(np.random.default_rng(seed), n)) for seed in range(11, 16)]
        return f"{n:,}", figure(np.median(scores)), figure(max(scores))

    title = "The score of 5,000 tied values on no grid, over 5 seeds. Target: 1"
    table(title, ["Values", "Median", "Worst"], map(row, (N, 10 * N)))


def print_seeds() -> None:
    scores: dict[str, list[float]] = {}
    for seed in range(20):
        for name, values in workloads.generated_streams(N, seed):
            scores.setdefault(name, []).append(score_of_agent(values))
    worst = sorted(scores.items(), key=lambda item: -max(item[1]))[:8]
    rows = ([name, figure(np.median(x)), figure(max(x))] for name, x in worst)
    title = f"The worst of {len(scores)} generated streams, over 20 seeds. Target: 0.5"
    table(title, ["Stream", "Median", "Worst"], rows)


def print_merges() -> None:
    def row(length, budget):
        values = HEAVY["lognormal"](np.random.default_rng(7), 10_000 * length)
        parts = [peers.iq(shard).compact(budget) for shard in values.reshape(-1, length)]
        at_once = copy.copy(parts[0])
        at_once.merge(*parts[1:])
        in_turn = workloads.merged(parts, tree=False)
        ordered = np.sort(values)
        scores = (figure(score(ordered, whole.quantile)) for whole in (at_once, in_turn))
        return f"{length:,}", kilobytes(budget), *scores

    title = "The score of 10,000 compact agents of lognormal values, merged. Target: 1.5"
    rows = itertools.starmap(row, itertools.product((100, 1000), (1000, 4000)))
    table(title, ["Values in each", "Saved size", "At once", "In turn"], rows)


def draw_chart() -> None:
    scores = np.array([panel_scores(budget) for budget in CHARTED])
    axes = Figure(figsize=(7.5, 4), layout="constrained").subplots(1, 2, sharey=True)
    sizes = np.divide(CHARTED, 1000)
    for ax, title, of in zip(axes, ("median", "worst"), (np.median, np.max), strict=True):
        for name, marker, its in zip(SKETCHES, "osD^vP", of(scores, axis=1).T, strict=True):
            ax.plot(sizes, its, marker=marker, label=name, alpha=0.85)
        ax.axhline(1, color="gray", linestyle="--", linewidth=1, label="the sampling error")
        ax.set(xscale="log", yscale="log", title=f"The {title} stream", xlabel="saved kB")
        ax.set_xticks(sizes)
        ax.xaxis.set_minor_locator(ticker.NullLocator())
        chart.plain_numbers(ax)
    axes[0].set_ylabel("worst rank error, in standard errors")
    drawing = axes[0].figure
    drawing.suptitle(f"{scores.shape[1]} streams of up to a million values: lower left is best")
    entries = axes[0].get_legend_handles_labels()
    drawing.legend(*entries, loc="outside right center", frameon=False, fontsize="small")
    chart.save(drawing, chart.DOCS / "accuracy-bytes.svg")


PARTS = {
    "panel": print_panel,
    "tails": print_tails,
    "bytes": print_bytes,
    "gap": print_gap,
    "ties": print_ties,
    "seeds": print_seeds,
    "merges": print_merges,
    "chart": draw_chart,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(PARTS)}; default: all")
    parts = parser.parse_args().parts or PARTS
    if unknown := set(parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    for part in parts:
        if part in ("panel", "chart") and not workloads.has_panel():
            print(f"Skipped {part}: the panel is not in {workloads.SHARED}", file=sys.stderr)
        else:
            PARTS[part]()


if __name__ == "__main__":
    main()
