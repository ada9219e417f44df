"""Fit a gamma and a Pareto law to claims, check both, and give risk measures with intervals.

A claims file is comma-separated UTF-8 with a header. With no file, the claims are generated.
"""

import argparse
import csv
import sys
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import stats

import ogive as og

Claims = NDArray[np.float64]
FAMILIES: dict[str, Any] = {"gamma": stats.gamma, "Pareto": stats.lomax}
P = 0.95


def read(path: Path, column: str) -> Claims:
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = csv.reader(file)
        header = [name.strip().lower() for name in next(rows, [])]
        if column.lower() not in header:
            raise ValueError(f"no column {column!r} among {header}; name one with --column")
        claims = []
        for row in filter(any, rows):
            try:
                claims.append(float(dict(zip(header, row, strict=True))[column.lower()]))
            except ValueError:
                raise ValueError(f"line {rows.line_num}: {row} has no claim like 1234.5") from None
            if not 0 < claims[-1] < np.inf:
                raise ValueError(f"line {rows.line_num}: a claim must be above 0, got {claims[-1]}")
    return np.array(claims)


def check(name: str, family: Any, claims: Claims) -> float:
    """Print a family's fit, test and validation, and give its score: lower is better."""
    with warnings.catch_warnings(record=True) as doubts:  # real claims are tied at round figures
        warnings.simplefilter("always", og.OgiveWarning)
        test = og.ks_test(claims, family, known_params={"loc": 0}, n_resamples=499, rng=1)
    validation = og.cross_validate(
        claims,
        lambda train: family(*family.fit(train, floc=0)),
        lambda law, held_out: stats.ks_1samp(held_out, law.cdf).statistic,
        rng=2,  # the same folds for both families
    )
    assert test.params is not None
    shape, _, scale = test.params.values()
    print(
        f"{name:<8}{shape:>8.4f}{scale:>12.1f}{test.statistic:>12.6f}{test.pvalue:>9.3f}"
        f"{validation.mean:>11.4f} +- {validation.standard_error:.4f}"
        + ("  (ties lower the p-value)" if doubts else "")
    )
    return validation.mean


def report(claims: Claims, deductible: float) -> None:
    print(f"{len(claims):,} claims, with mean {claims.mean():,.0f}\n")
    print(f"{'Law':<8}{'Shape':>8}{'Scale':>12}{'KS':>12}{'p-value':>9}{'KS, held out':>21}")
    scores = {name: check(name, family, claims) for name, family in FAMILIES.items()}
    print(f"Cross-validation prefers {min(scores, key=scores.__getitem__)}.\n")

    print("From the claims themselves, with 95% intervals:")
    measures = {
        f"Loss elimination ratio at {deductible:g}": og.bootstrap(
            claims, og.stats.LossEliminationRatio(deductible), rng=3
        ),
        f"VaR at {P:.0%}": og.quantile_ci(claims, P, dependent=False),  # in no order of time
        f"TVaR at {P:.0%}": og.bootstrap(claims, og.stats.TVaR(P), rng=4),
    }
    for name, result in measures.items():
        assert result.confidence_interval is not None
        low, high = result.confidence_interval
        print(f"{name:<32}{result.estimate:>12.3f}   ({low:.3f}, {high:.3f})")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path)
    parser.add_argument("--column", default="Claim")
    parser.add_argument("--deductible", type=float, default=1000)
    arguments = parser.parse_args()
    generated = 3000 * np.random.default_rng(0).pareto(2.5, 1000)
    try:
        claims = read(arguments.file, arguments.column) if arguments.file else generated
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", og.OgiveWarning)
            report(claims, arguments.deductible)
        for warning in caught:
            print(f"\nNote: {warning.message}")
    except (OSError, ValueError, csv.Error) as error:
        sys.exit(f"{arguments.file or 'error'}: {error}")


if __name__ == "__main__":
    main()
