"""Draw the design page's picture, from a real agent with few knots."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import ogive as og

N, SIZE = 3000, 9


def main():
    values = np.random.default_rng(3).gamma(3, size=N)
    agent = og.IQAgent(size=SIZE)
    agent.add(values)
    ranks = np.arange(1, N + 1)
    low, high = agent.bounds(ranks / N, method=1)
    knots = np.unique([low, high])

    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "", "font.size": 10})
    figure, ax = plt.subplots(figsize=(7.5, 4.2), layout="constrained")
    turns = np.flatnonzero(np.diff(low, prepend=-1) + np.diff(high, prepend=-1))
    band = ranks[turns], low[turns], high[turns]
    ax.fill_betweenx(*band, step="post", color="#d6e4f0", lw=0, label="certain bounds")
    some = np.r_[0:N:10, N - 1]
    ax.plot(np.sort(values)[some], ranks[some], color="0.2", lw=2.5, label="the values, sorted")
    ax.plot(agent.cdfinv(ranks[some] / N), ranks[some], color="#e8710a", lw=1.2, label="estimate")
    at = agent.cdf(knots) * N
    ax.plot(knots, at, "o", color="#1a5fa0", label="knots")

    arrow = {"arrowstyle": "->", "color": "0.3"}
    j = len(knots) // 2
    note = "a knot: an observed value, with its\nestimated rank and limits on that rank"
    ax.annotate(note, (knots[j], at[j]), (knots[j] + 2.4, at[j] - 250), arrowprops=arrow)
    ax.annotate("", (knots[j - 1], 120), (knots[j], 120), arrowprops=arrow | {"arrowstyle": "<->"})
    ax.vlines(knots[j - 1 : j + 1], 0, at[j - 1 : j + 1], color="0.6", lw=0.7, ls=":")
    ax.text(knots[j] + 0.15, 120, "a cell: values here are only counted", va="center")
    ax.set(xlabel="value", ylabel="rank", ylim=(0, N * 1.03))
    ax.spines[["top", "right"]].set_visible(False)
    ax.legend(loc="lower right", frameon=False)
    figure.savefig(Path(__file__).parents[1] / "docs" / "design.svg", metadata={"Date": None})


if __name__ == "__main__":
    main()
