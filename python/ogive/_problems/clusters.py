"""Which rows of a sample belong together, and whether there are enough such clusters."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ogive._arguments.arrays import RealArray
from ogive._estimates.normality import normal_coverage

# Normal theory's coverage of a 95% interval under which there is a warning. It is that of 20 equal
# clusters, where skewed data come down to about 90%.
_LEAST_COVERAGE = 0.928
_LEAST_CARRIERS = 5  # clusters that carry the variance; 20 normal ones count as 8


class Clusters:
    """`of_row` has each row's cluster, from 0 and with no number unused."""

    def __init__(self, of_row: RealArray) -> None:
        self.of_row = of_row.astype(np.int64, copy=False)
        self.sizes = np.bincount(self.of_row)

    @classmethod
    def checked(cls, labels: RealArray | None, n: int) -> Clusters:
        """Number them in order of appearance. Without labels, each of n rows is one."""
        if labels is None:
            return cls(np.arange(n))
        _, firsts, numbers = np.unique(labels, return_index=True, return_inverse=True)
        if len(firsts) < 2:
            raise ValueError(f"clusters must name at least 2 clusters, got one for all {n} rows")
        return cls(np.argsort(np.argsort(firsts))[numbers])

    def __len__(self) -> int:
        return len(self.sizes)

    @cached_property
    def _rows_and_ends(self) -> tuple[RealArray, RealArray]:
        return np.argsort(self.of_row, kind="stable"), self.sizes.cumsum()

    def rows(self, drawn: RealArray) -> RealArray:
        """Give the rows of these clusters, one cluster after another."""
        rows, ends = self._rows_and_ends
        sizes = self.sizes[drawn]
        offsets = ends[drawn] - sizes.cumsum()
        return np.asarray(rows[np.arange(sizes.sum()) + offsets.repeat(sizes)])

    def strata(self, by_row: RealArray | None) -> RealArray | None:
        """Give each cluster's stratum, given each row's."""
        if by_row is None:
            return None
        strata = np.empty(len(self), by_row.dtype)
        strata[self.of_row] = by_row
        if (strata[self.of_row] != by_row).any():
            raise ValueError(
                "clusters must each lie within one stratum; if the labels start afresh in each "
                "stratum, pass clusters=list(zip(strata, clusters))"
            )
        return strata

    def doubts(self, strata: RealArray | None, carriers: float) -> list[str]:
        """Say whether the interval is likely to be too narrow, given each cluster's stratum.

        Resampling g clusters shrinks their variance by (g - 1) / g, and the interval treats an
        estimated variance as known. Both are worked out for a mean, in the worst case that a
        cluster's rows are all alike, so that its share of the variance goes as its size squared.
        """
        stratum = np.zeros(len(self), int) if strata is None else strata
        rows, share = self.sizes.astype(float), self.sizes.astype(float) ** 2
        share /= share.sum()
        kept = 1 - rows / np.bincount(stratum, rows)[stratum]
        if normal_coverage(share, kept) >= _LEAST_COVERAGE:
            if carriers >= _LEAST_CARRIERS:
                return []
            cause = f"this statistic's error rests on about {carriers:.0f} of the {len(self)}"
        elif len(self) < 20:
            cause = f"there are {len(self)}, and it takes at least 20"
        elif np.bincount(stratum)[stratum].mean() < 20:
            cause = "each stratum has only a few, so join similar strata"
        else:
            cause = f"a few large ones outweigh the rest of the {len(self)}"
        return [
            f"too few clusters: {cause}. The interval may be too narrow; "
            "for a mean, method='studentized' suffers least"
        ]
