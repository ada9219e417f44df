"""From the options for strata, clusters and blocks to what a bootstrap resamples."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ogive._arguments.samples import Labels
from ogive._problems.clusters import Clusters
from ogive._problems.design import Design
from ogive._problems.problem import Problem
from ogive._resampling.block_length import choose_length
from ogive._resampling.clustered import ClusteredProblem
from ogive._resampling.spread import carriers, influences


class Plan(NamedTuple):
    """A design for each sample of the problem, and what the user should be told of them."""

    problem: Problem
    designs: Sequence[Design]
    doubts: tuple[str, ...] = ()
    chosen_length: int | tuple[int, ...] | None = None
    judged: bool = False  # whether `doubts` already covers the number of clusters or blocks


def _by_cluster(problem: Problem, labels: Sequence[Labels], block: object) -> Plan:
    found, designs, doubts = [], [], []
    for j, (n, its) in enumerate(zip(problem.sizes, labels, strict=True)):
        found.append(clusters := Clusters.checked(its.clusters, n))
        strata = clusters.strata(its.strata)
        designs.append(Design.checked(len(clusters), strata, None, block))
        rows = Design.checked(n, its.strata)
        few = carriers(influences(problem, j, rows), rows.arranged(clusters.of_row))
        doubts += clusters.doubts(strata, few)
    return Plan(ClusteredProblem(problem, found), designs, tuple(doubts), judged=True)


def _by_chosen_blocks(problem: Problem, labels: Sequence[Labels], block: object) -> Plan:
    designs, doubts = [], []
    for j, (n, its) in enumerate(zip(problem.sizes, labels, strict=True)):
        rows = Design.checked(n, its.strata, None, block)
        length, its_doubts = choose_length(problem, j, rows, str(block).lower())
        designs.append(Design.checked(n, its.strata, length, block))
        doubts += its_doubts
    lengths = tuple(design.block_size for design in designs)
    chosen = lengths if len(lengths) > 1 else lengths[0]
    return Plan(problem, designs, tuple(doubts), chosen, judged=True)


def make_plan(
    problem: Problem, labels: Sequence[Labels], block_size: object, block: object
) -> Plan:
    """Check the options together."""
    if any(its.clusters is not None for its in labels):
        if block_size is not None:
            raise ValueError(
                f"block_size must be None with clusters, got {block_size!r}: a cluster is "
                "resampled whole, with all the dependence in it"
            )
        return _by_cluster(problem, labels, block)
    if isinstance(block_size, str):
        if block_size.lower() != "auto":
            raise TypeError(f"block_size must be an integer or 'auto', got {block_size!r}")
        return _by_chosen_blocks(problem, labels, block)
    pairs = zip(problem.sizes, labels, strict=True)
    return Plan(problem, [Design.checked(n, its.strata, block_size, block) for n, its in pairs])
