"""Draw the README's chart of coverage, and the guides' pictures by running the guides."""

import doctest
import os
import shutil
import sys
import tempfile
import warnings
from pathlib import Path

import matplotlib
import numpy as np
import processes
from matplotlib.figure import Figure

import ogive as og

DOCS = Path(__file__).resolve().parents[1] / "docs"
LOADS = (0.1, 0.3, 0.5, 0.7, 0.8, 0.9)
P, N, RUNS = 0.99, 300_000, 200


def coverage(load: float) -> np.ndarray:
    """Give the percentage of runs in which the default interval covers, and the i.i.d. one."""
    queue, rng = processes.queue(load), np.random.default_rng(0)
    truth, covered = queue.quantile(np.array(P)), np.zeros(2)
    for _ in range(RUNS):
        agent = og.IQAgent()
        agent.add(queue.draw(rng, N))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", og.OgiveWarning)  # a miss counts, warned of or not
            ends = [agent.interval(P, dependent=d).confidence_interval for d in (None, False)]
        covered += [low <= truth <= high for low, high in ends]
    return 100 * covered / RUNS


def draw_coverage() -> None:
    ax = Figure(figsize=(7.5, 3.2), layout="constrained").subplots()
    ax.axhline(95, color="gray", linestyle="--", linewidth=1, label="the promised 95%")
    columns = np.transpose([coverage(load) for load in LOADS])
    for name, style, column in zip(["ogive", "i.i.d."], ["o-", "s-"], columns, strict=True):
        print(name, *column)
        ax.plot(LOADS, column, style, label=f"{name} interval")
    ax.set_title(f"The p99 wait in an M/M/1 queue: {RUNS} runs of {N:,} values a point", size=11)
    ax.set(xlabel="the server's load", ylabel="intervals that hold the true p99", ylim=(0, 102))
    ax.xaxis.set_major_formatter("{x:.0%}")
    ax.yaxis.set_major_formatter("{x:.0f}%")
    ax.spines[["top", "right"]].set_visible(False)
    ax.legend(loc="lower left", frameon=False)
    ax.figure.savefig(DOCS / "coverage.svg")


def draw_guide(page: Path) -> None:
    text = page.read_text(encoding="utf-8").replace("```", "\n")
    examples = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)  # a guide saves other files too
        failed = doctest.DocTestRunner().run(examples).failed
        os.chdir(DOCS)
        if failed:
            sys.exit(f"{page.name} does not print what it shows")
        for picture in Path(folder).glob("*.svg"):
            shutil.copy(picture, page.parent)


def main() -> None:
    matplotlib.use("agg")
    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "ogive"})
    os.environ["SOURCE_DATE_EPOCH"] = "0"  # so that an unchanged picture has the same bytes
    for page in sorted((DOCS / "guides").glob("*.md")):
        draw_guide(page)
    draw_coverage()


if __name__ == "__main__":
    main()
