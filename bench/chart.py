"""Draw docs/speed-accuracy.svg: each sketch's speed and rank error on six distributions."""

import itertools
import sys
import time
from pathlib import Path

import numpy as np
import peers
import workloads
from matplotlib import rc_context, ticker
from matplotlib.figure import Figure

DOCS = Path(__file__).parents[1] / "docs"
P = workloads.SCORED
SKETCHES = {
    "ogive IQAgent": lambda x: peers.iq(x).quantile(P),
    "ogive ClassicIQAgent": lambda x: peers.classic(x).quantile(P),
    "DataSketches KLL (k = 200)": lambda x: peers.kll(x).get_quantiles(P.tolist()),
    "fastdigest": lambda x: peers.digest(x).quantile_vec(P.tolist()),
}
FLOOR = 0.01  # where an exact answer is drawn


def measure(values: np.ndarray) -> np.ndarray:
    """Give each sketch's millions of values a second and its error, as medians of five rounds."""
    ordered = np.sort(values)

    def once(sketch):
        start = time.perf_counter()
        estimates = sketch(values)
        rate = len(values) / (time.perf_counter() - start) / 1e6
        return rate, max(workloads.rank_error(ordered, P, estimates), FLOOR)

    return np.median([[once(sketch) for sketch in SKETCHES.values()] for _ in range(5)], axis=0)


def plain_numbers(ax) -> None:
    for axis in ax.xaxis, ax.yaxis:
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter(ticker.NullFormatter())


def save(figure: Figure, path: Path) -> None:
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "ogive"}):
        figure.savefig(path, metadata={"Date": None})


def main() -> None:
    if not workloads.has_panel():
        sys.exit(f"The chart needs the panel in {workloads.SHARED}")
    points = [measure(x) for _, x in itertools.islice(workloads.panel().streams(10**7), 6)]
    ax = Figure(figsize=(7.5, 4), layout="constrained").subplots()
    for name, marker, its in zip(SKETCHES, "osD^", np.swapaxes(points, 0, 1), strict=True):
        ax.scatter(*its.T, marker=marker, label=name, alpha=0.85)
    ax.axhline(1, color="gray", linestyle="--", linewidth=1, label="the sampling error")
    ax.set(
        xscale="log",
        yscale="log",
        title="Six distributions, 10 million values each: lower right is best",
    )
    ax.set(xlabel="million values a second", ylabel="worst rank error, in standard errors")
    ax.set_xticks([5, 10, 20, 50, 100, 200])
    plain_numbers(ax)
    ax.figure.legend(loc="outside right center", frameon=False, fontsize="small")
    save(ax.figure, Path(sys.argv[1]) if sys.argv[1:] else DOCS / "speed-accuracy.svg")


if __name__ == "__main__":
    main()
