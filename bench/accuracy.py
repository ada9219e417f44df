"""Print each sketch's worst rank error, in standard errors, on the panel and on harder streams."""

import argparse
import copy

import numpy as np
import peers
import workloads
from scipy import stats
from workloads import SCORED, all_streams, merged, rank_error, widest_bounds

import ogive as og

COLUMNS = (
    "Classic",
    "KLL",
    "fastdigest",
    "IQAgent",
    "in turn",
    "as a tree",
    "at once",
    "10 million",
    "bounds %",
)


def scores(values: np.ndarray, long: np.ndarray) -> list[float]:
    ordered = np.sort(values)
    agent = peers.iq(values)
    estimates = [
        peers.classic(values).quantile(SCORED),
        peers.kll(values).get_quantiles(SCORED.tolist()),
        peers.digest(values).quantile_vec(SCORED.tolist()),
        agent.quantile(SCORED),
    ]
    widest = widest_bounds(agent, ordered)
    shards = [peers.iq(shard) for shard in np.array_split(values, 100)]
    wholes = [merged([*map(copy.copy, shards)], tree=tree) for tree in (False, True)]
    shards[0].merge(*shards[1:])
    for whole in *wholes, shards[0]:
        estimates.append(whole.quantile(SCORED))
        widest = max(widest, widest_bounds(whole, ordered))
    row = [rank_error(ordered, SCORED, estimate) for estimate in estimates]
    agent, ordered = peers.iq(long), np.sort(long)
    row.append(rank_error(ordered, SCORED, agent.quantile(SCORED)))
    return [*row, 100 * max(widest, widest_bounds(agent, ordered))]


def print_long_streams() -> None:
    print("\nIQAgent on 100 million i.i.d. values")
    for name in "standard_normal", "lognormal", "standard_cauchy", "exponential":
        values = getattr(np.random.default_rng(7), name)(size=10**8)
        estimates = peers.iq(values).quantile(SCORED)
        values.sort()
        print(f"{name:<24}{rank_error(values, SCORED, estimates):>11.2f}")


def print_interval_widths() -> None:
    print("\nWidth of the agent's i.i.d. interval over the exact one's, at the worst p")
    for name, values in list(all_streams(10**6))[:6]:
        ordered, n = np.sort(values), len(values)
        low = ordered[stats.binom.ppf(0.025, n, SCORED).astype(int) - 1]
        high = ordered[stats.binom.isf(0.025, n, SCORED).astype(int)]
        ours: og.Interval = peers.iq(values).interval(SCORED, dependent=False).confidence_interval
        width, exact = ours.high - ours.low, high - low
        with np.errstate(divide="ignore", invalid="ignore"):
            print(f"{name:<24}{np.where(width == exact, 1, width / exact).max():>11.2f}")


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    if not workloads.has_panel():
        print(f"The panel is not in {workloads.SHARED}, so only the harder streams are scored.")
    print("1 million values. The last five columns are IQAgent: 100 shards merged in turn,")
    print("pairwise and in one call, a longer stream, and the most values strictly inside bounds")
    print("in any of these.\n")
    print(" " * 24 + "".join(f"{column:>11}" for column in COLUMNS))
    for (name, values), (_, long) in zip(all_streams(10**6), all_streams(10**7), strict=True):
        print(f"{name:<24}" + "".join(f"{x:>11.2f}" for x in scores(values, long)), flush=True)
    print_long_streams()
    if workloads.has_panel():
        print_interval_widths()


if __name__ == "__main__":
    main()
