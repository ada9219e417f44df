"""The draws that `importance_quantile` and `simulate` need for one precision, far in a tail."""

import numpy as np
from scipy import stats

import ogive as og

P, N_PLAIN = 1 - 1e-6, 5 * 10**8
SIZE = 100_000  # of the agent: at the default, its resolution and not the draws would set the width


def half_width(result: og.Estimate) -> float:
    low, high = result.confidence_interval
    return (high - low) / 2


def study(runs: int = 200) -> None:
    """Run `simulate` once, and find the size at which importance sampling is as precise."""
    target, proposal = stats.norm(), stats.norm(4.75)
    plain = og.simulate(
        lambda rng, n: rng.standard_normal(n), n=N_PLAIN, quantiles=P, size=SIZE, rng=0
    )
    goal, truth = half_width(plain.quantiles), target.ppf(P)
    pilot = og.importance_quantile(target, proposal, P, n=10**6, rng=runs)
    n = og.sample_size(pilot, abs_error=goal)
    results = [og.importance_quantile(target, proposal, P, n=n, rng=i) for i in range(runs)]
    low, high = np.transpose([result.confidence_interval for result in results])
    ideal = target.ppf(0.975) * np.sqrt(P * (1 - P) / N_PLAIN) / target.pdf(truth)
    print("\n| Method | Draws | Half-width |\n|---|---|---|")
    print(f"| `simulate` | {N_PLAIN:,} | {goal:.4f} |")
    print(f"| The sample quantile, in theory | {N_PLAIN:,} | {ideal:.4f} |")
    print(f"| `importance_quantile` | {n:,} | {np.median(high - low) / 2:.4f} |")
    print(f"\nRatio of draws: {N_PLAIN / n:,.0f}. ", end="")
    print(f"Of {runs} runs, {np.mean((low <= truth) & (truth <= high)):.1%} cover.")


if __name__ == "__main__":
    study()
