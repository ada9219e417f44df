"""Revenue per customer, a ratio of two means, with four kinds of error bar.

A day brings a Poisson number of customers, with mean 20. Each spends a gamma amount with mean 30,
which is thus the true answer.
"""

import numpy as np
from numpy.typing import NDArray

import ogive as og

DAYS = 5000


def days(rng: np.random.Generator, size: int) -> NDArray[np.float64]:
    """Give each day's revenue and customers."""
    customers = rng.poisson(20, size)
    return np.column_stack([rng.gamma(2 * customers, 15), customers])


def main() -> None:
    revenue, customers = days(np.random.default_rng(1), DAYS).T
    results = [
        og.ratio_ci(revenue, customers),
        og.jackknife((revenue, customers), og.stats.Ratio()),
        og.bootstrap((revenue, customers), og.stats.Ratio(), rng=2),
        # This one draws its own days: about as many in all, at 4.4 * 2**n0 a replicate.
        og.unbiased(days, np.divide, n=DAYS // 35, n0=3, rng=3),
    ]
    print(f"{'Method':<10}{'Estimate':>9}{'Std. error':>12}{'95% interval':>20}")
    for result in results:
        assert result.confidence_interval is not None
        low, high = result.confidence_interval
        print(
            f"{result.method:<10}{result.estimate:>9.3f}{result.standard_error:>12.3f}"
            f"{low:>12.3f}{high:>8.3f}"
        )


if __name__ == "__main__":
    main()
