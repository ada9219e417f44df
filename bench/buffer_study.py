"""Print the least buffer and size at which an agent passes a chi-square test against its law.

An agent takes n values of N(50, 20). Its cdf gives the counts in 50 bins of equal probability,
which are tested at 90%. The data themselves pass 90% of the time, so a setting is said to pass if
it and all larger ones do so for at least 85% of the samples.
"""

import argparse

import numpy as np
from scipy import stats

import ogive as og

LAW = stats.norm(50, 20)
EDGES = LAW.ppf(np.linspace(0, 1, 51))
SETTINGS = (1, 2, 4, 8, 12, 16, 24, 32, 50, 100, 200, 500, 1000, 2000, 5000)
AGENTS = {
    "ClassicIQAgent's buffer": (1, lambda setting: og.ClassicIQAgent(buffer_size=setting)),
    "IQAgent's size": (4, og.IQAgent),
}


def passes(counts: np.ndarray) -> bool:
    return stats.chisquare(counts).pvalue > 0.1


def share_passed(make, setting: int, samples: np.ndarray) -> float:
    def counts(values):
        agent = make(setting)
        agent.add(values)
        return len(values) * np.diff(agent.cdf(EDGES))

    return np.mean([passes(counts(values)) for values in samples])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-n", type=int, nargs="+", default=[10_000, 100_000])
    parser.add_argument("--samples", type=int, default=200)
    arguments = parser.parse_args()
    for n in arguments.n:
        samples = LAW.rvs((arguments.samples, n), random_state=np.random.default_rng(n))
        own = np.mean([passes(np.histogram(values, EDGES)[0]) for values in samples])
        print(f"n = {n:,}: the data themselves pass {own:.0%} of the time")
        for name, (smallest, make) in AGENTS.items():
            shares, least = {}, None
            for setting in (setting for setting in SETTINGS[::-1] if setting >= smallest):
                shares[setting] = share_passed(make, setting, samples)
                if min(shares.values()) >= 0.85:
                    least = setting
                elif shares[setting] < 0.1:
                    break
            print(f"  {name}: the least that passes is {least}")
            print("   ", ", ".join(f"{setting}: {share:.0%}" for setting, share in shares.items()))


if __name__ == "__main__":
    main()
