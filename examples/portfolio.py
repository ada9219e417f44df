"""Value at risk and expected shortfall of an insurer's payment, each to 1%.

Two losses are gamma, with shape 2 and scales 100 and 200. The insurer pays what their sum exceeds
400 by.
"""

import numpy as np
from numpy.typing import NDArray

import ogive as og

P = 0.99


def payment(rng: np.random.Generator, size: int) -> NDArray[np.float64]:
    return np.maximum(rng.gamma(2, 100, size) + rng.gamma(2, 200, size) - 400, 0)


def show(name: str, result: og.Estimate | None) -> None:
    assert result is not None
    assert result.confidence_interval is not None
    low, high = result.confidence_interval
    print(f"{name:<24}{result.estimate:>8.1f}   ({low:.1f}, {high:.1f})   {result.n:,} draws")


def main() -> None:
    show("Mean", og.simulate(payment, rel_error=0.01, rng=1).mean)

    tail = og.simulate(payment, quantiles=P, shortfall=P, rel_error=0.01, rng=2)
    show(f"Value at risk, {P:.0%}", tail.quantiles)
    show(f"Expected shortfall, {P:.0%}", tail.shortfall)


if __name__ == "__main__":
    main()
