"""Save an agent of 10,000 N(50, 20) values, load it, compare it with the law, and draw from it."""

import tempfile
from pathlib import Path

import numpy as np
from scipy import stats

import ogive as og

LAW = stats.norm(50, 20)
P = np.array([0.01, 0.25, 0.5, 0.75, 0.99])


def main() -> None:
    agent = og.IQAgent()
    agent.add(LAW.rvs(10_000, random_state=np.random.default_rng(1)))
    with tempfile.TemporaryDirectory() as folder:
        agent.save(path := Path(folder) / "normal.ogive")
        print(f"Saved {agent.count:,} values in {path.stat().st_size:,} bytes.\n")
        loaded = og.IQAgent.load(path)

    result = loaded.interval(P, simultaneous=True)
    assert result.confidence_interval is not None
    print(f"{'p':>8}{'law':>8}{'agent':>8}{'low':>8}{'high':>8}")
    for row in zip(P, LAW.ppf(P), result.estimate, *result.confidence_interval, strict=True):
        print("".join(f"{value:>8.2f}" for value in row))

    counts = loaded.count * np.diff(loaded.cdf(LAW.ppf(np.linspace(0, 1, 51))))
    print(
        f"\nChi-square test against the law, in 50 bins: p = {stats.chisquare(counts).pvalue:.2f}"
    )

    run = og.simulate(loaded, n=1_000_000, rng=2)  # an agent is a sampler
    print(f"A million draws from it: mean {run.mean.estimate:.2f}, sd {run.moments.std:.2f}")


if __name__ == "__main__":
    main()
