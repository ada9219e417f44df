"""How the rows of one sample are resampled, and which are left out together."""

from __future__ import annotations

import dataclasses

import numpy as np

from ogive import _core
from ogive._arguments import checks
from ogive._arguments.arrays import RealArray

_SCHEMES = ("circular", "moving", "stationary", "nonoverlapping")  # the core's BlockScheme, from 1


@dataclasses.dataclass(frozen=True)
class Design:
    """Strata and blocks. The core sees the rows in `order`, which puts each stratum together."""

    sizes: RealArray
    order: RealArray | None = None
    scheme: int = 0
    block_size: int = 1

    @classmethod
    def checked(
        cls,
        n: int,
        labels: RealArray | None = None,
        block_size: object = None,
        block: object = "circular",
    ) -> Design:
        """Make a design from a user's options, given each row's stratum as a number."""
        scheme = _SCHEMES.index(checks.choice(block, "block", _SCHEMES)) + 1
        design = cls(np.array([n], np.int64))
        if labels is not None:
            sizes = np.unique(labels, return_counts=True)[1].astype(np.int64)
            design = cls(sizes, np.argsort(labels, kind="stable"))
        if block_size is None:
            return design
        length, most = checks.integer(block_size, "block_size", 1), design.sizes.min()
        if length > most:
            where = "the data" if labels is None else "the smallest stratum"
            raise ValueError(f"block_size must be at most the {most} rows of {where}, got {length}")
        return dataclasses.replace(design, scheme=scheme, block_size=length)

    @property
    def is_plain(self) -> bool:
        return self.scheme == 0 and self.order is None

    def arranged(self, by_row: RealArray) -> RealArray:
        """Put an array in the core's order of rows."""
        return by_row if self.order is None else by_row[self.order]

    def restored(self, by_row: RealArray) -> RealArray:
        """Undo `arranged`, along the last axis."""
        if self.order is None:
            return by_row
        result = np.empty_like(by_row)
        result[..., self.order] = by_row
        return result

    def places(self) -> RealArray:
        """Give each row's place in the core's order."""
        return self.restored(np.arange(self.sizes.sum(), dtype=np.int64))

    def units(self, most: int | None = None) -> tuple[RealArray | None, RealArray]:
        """Number what the jackknife deletes at a time: a row, or a block.

        Gives each row's unit (None where unit i is row i) and the number of units in each stratum.
        Where there would be more than `most`, units are pooled into about that many, and if
        the strata are too many for that, they are joined.
        """
        counts = -(-self.sizes // self.block_size)
        if most is not None and counts.sum() > most:
            counts = np.minimum(counts, np.maximum(counts * most // counts.sum(), 2))
        if self.order is None and counts[0] == self.sizes[0]:
            return None, counts
        units = []
        for size, count, first in zip(self.sizes, counts, counts.cumsum() - counts, strict=True):
            blocks = np.arange(-(-size // self.block_size))
            if count < len(blocks):  # at random, since the rows may be sorted
                blocks = np.random.default_rng(0).permutation(blocks) % count
            units.append(first + np.repeat(blocks, self.block_size)[:size])
        of_row = np.concatenate(units)
        if most is not None and counts.sum() > 1.1 * most:
            joined, counts = _join_strata(counts, -(-counts.sum() // most))
            of_row = joined[of_row]
        return self.restored(of_row), counts


def _join_strata(counts: RealArray, together: int) -> tuple[RealArray, RealArray]:
    """Join strata that have equally many units, `together` at a time, unit with unit.

    Each new unit then takes its share of every stratum in it, so that the strata's differences stay
    out of the jackknife's variance. Gives each old unit's new number, and the new counts.
    """
    firsts, joined = np.empty_like(counts), list[int]()
    for count in np.unique(counts).tolist():
        strata = np.flatnonzero(counts == count)
        firsts[strata] = sum(joined) + np.arange(len(strata)) // together * count
        joined += [count] * -(-len(strata) // together)
    moves = firsts - (counts.cumsum() - counts)
    return np.arange(counts.sum()) + moves.repeat(counts), np.array(joined)


@dataclasses.dataclass(frozen=True)
class Draws:
    """Some replicates of one sample. Replicate i depends only on the design, the key and i."""

    design: Design
    key: int
    first: int
    count: int
    workers: int = 1

    def batch(self) -> _core.Batch:
        design = self.design
        return _core.Batch(
            design.sizes,
            design.scheme,
            design.block_size,
            self.key,
            self.first,
            self.count,
            self.workers,
        )

    def part(self, start: int, count: int) -> Draws:
        """Give some of these replicates, to be made on one thread."""
        return Draws(self.design, self.key, self.first + start, min(count, self.count - start))

    def rows(self) -> RealArray:
        """Give each replicate's rows. Each position keeps its stratum."""
        rows, order = self.batch().rows(), self.design.order
        return rows if order is None else self.design.restored(order[rows])
