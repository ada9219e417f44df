"""A run of `simulate` so far, and how it goes on.

A run is a series of stages, each at most as long as all before it. A stage's batches are counted
against the knots that the agent had at its start. At its end the knots are revised, and the run
looks at its intervals. No step depends on time or on who draws, so neither does the result.
"""

from __future__ import annotations

import copy
import dataclasses

import numpy as np

from ogive._arguments.arrays import FloatArray, RealArray
from ogive._distributions.sampler import Shape
from ogive._simulation.batches import Batch
from ogive._simulation.goal import FIRST_LOOK, FIRST_SIZE, MOST_SIZE, Goal, Look, half_width
from ogive._streams.iq import IQAgent
from ogive._streams.moments import Moments

LONGEST_STAGE = 2**28  # so that 32-bit counts are safe
ENDINGS = ("converged", "max_n", "size")


@dataclasses.dataclass(frozen=True)
class State:
    """Never changed, so that Ctrl-C always finds a whole one to save."""

    goal: Goal
    key: int
    row: Shape | None  # None before the first batch, with one agent that stands for all
    agents: list[IQAgent]
    moments: Moments
    signature: list[float]  # the first batch's means, by which the sampler is recognised
    next_batch: int
    stage: int  # its number of draws
    left: int  # of those
    looks: list[int]  # the number of draws at the end of each stage
    tables: list[FloatArray]  # the estimate and its ends there
    ending: str | None = None

    @classmethod
    def start(cls, goal: Goal, key: int) -> State:
        first = min(FIRST_LOOK, goal.min_n or goal.limit)
        stage = first if goal.n is None else min(max(goal.n // 8, 2), 8192)
        agents = [IQAgent(goal.size or FIRST_SIZE)]
        return cls(goal, key, None, agents, Moments(), [], 0, stage, stage, [], [])

    @property
    def _batch_size(self) -> int:
        """Give 8 batches to share out however slow the sampler is, and up to 256 later on."""
        return max(-(-self.stage // min(max(self.stage >> 18, 8), 256)), 2)

    @property
    def wanted(self) -> int:
        """Give each batch its share of an agent's buffer."""
        return 8 * self.agents[0]._native.size * self._batch_size // self.stage + 1

    def batches(self) -> list[tuple[int, int]]:
        """Give the number and size of each batch that can be drawn now."""
        size = self._batch_size
        sizes = [min(size, left) for left in range(self.left, 0, -size)]
        return list(enumerate(sizes[: 1 if self.row is None else None], self.next_batch))

    def with_batch(self, batch: Batch) -> State:
        first = self.row is None
        agents = [copy.copy(agent) for agent in self.agents * (len(batch.kept) if first else 1)]
        for agent, counted, kept in zip(agents, batch.counted, batch.kept, strict=True):
            agent._native.add_counted(counted, kept)
        moments = Moments(*batch.row) if first else copy.copy(self.moments)
        moments._native.merge_as_batch(batch.moments._native)
        return State(
            self.goal,
            self.key,
            batch.row,
            agents,
            moments,
            signature_of(batch) if first else self.signature,
            self.next_batch + 1,
            self.stage,
            self.left - batch.moments.count,
            self.looks,
            self.tables,
        )

    def look(self) -> Look:
        return Look(self.goal, self.moments, self.agents, self.row or ())

    def _revised(self, size: int) -> State:
        agents = [copy.copy(agent) for agent in self.agents]
        for agent in agents:
            agent._native.revise(size)
        return dataclasses.replace(self, agents=agents)

    def after_stage(self) -> State:
        """Look at the intervals, and end the run or plan its next stage."""
        goal, n, size = self.goal, self.moments.count, self.agents[0]._native.size
        state = self._revised(size)
        look = state.look()
        tables = [*self.tables, look.table]
        state = dataclasses.replace(state, looks=[*self.looks, n], tables=tables)
        if look.is_final():
            return dataclasses.replace(state, ending="converged")
        if n == goal.limit:
            return dataclasses.replace(state, ending="max_n")

        if not goal.is_about_mean and n > 64 * size:
            if (larger := look.next_size()) > size:
                state = state._revised(larger)
            elif (
                goal.n is None
                and n >= (goal.min_n or 0)
                and (goal.size is not None or size >= MOST_SIZE)
                and (look.unmet & look.is_widened(2) & state._is_stuck()).any()
            ):
                return dataclasses.replace(state, ending="size")

        stage = min(look.next_stage(), LONGEST_STAGE, goal.limit - n)
        return dataclasses.replace(state, stage=stage, left=stage)

    def _is_stuck(self) -> RealArray:
        """Say where 16 times the draws have not even halved the interval."""
        earlier = [
            t for n, t in zip(self.looks, self.tables, strict=True) if 16 * n <= self.looks[-1]
        ]
        before = half_width(*earlier[-1]) if earlier else np.inf
        return np.asarray(half_width(*self.tables[-1]) > before / 2)


def signature_of(batch: Batch) -> list[float]:
    return [float(mean) for mean in batch.moments._native.sums().mean()]
