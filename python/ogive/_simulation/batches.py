"""Drawing a batch and summarising it, wherever that runs."""

from __future__ import annotations

import contextlib
import dataclasses
import functools
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import numpy as np

from ogive import _core
from ogive._arguments.arrays import FloatArray, RealArray
from ogive._distributions.sampler import Sampler, Shape, draw_outputs, refuse_nan, spawned
from ogive._runtime.workers import Crew
from ogive._streams.iq import IQAgent
from ogive._streams.moments import Moments

CHUNK = 65536  # draws asked of the sampler at a time: few enough to stay in cache


class Batch(NamedTuple):
    """For each output: the draws counted against the agent's knots, and the few that were not."""

    row: Shape
    moments: Moments
    counted: list[RealArray]
    kept: list[FloatArray]


@dataclasses.dataclass(frozen=True)
class Job:
    """What the batches of one stage share. `row` is None until the first draws are seen."""

    sampler: Sampler
    key: int
    row: Shape | None
    agents: list[IQAgent]
    wanted: int  # draws to keep of each batch, from cells that need splitting

    @functools.cached_property
    def _counters(self) -> list[_core.KnotCounter]:
        return [_core.KnotCounter(agent._native) for agent in self.agents]

    def __reduce__(self) -> tuple[Any, ...]:
        return Job, (self.sampler, self.key, self.row, self.agents, self.wanted)


def summarise(job: Job, number: int, size: int) -> Batch:
    """Draw one batch from its own random stream."""
    rng = spawned(job.key, number)
    draws = draw_outputs(job.sampler, rng, min(size, CHUNK), job.row)
    row = draws.shape[1:]
    if row > (_core.Moments.MAX_DIM,):
        raise ValueError(f"sampler must give at most {_core.Moments.MAX_DIM} outputs, got {row[0]}")
    counters = job._counters * (draws[0].size if job.row is None else 1)
    moments = Moments(*row)
    counted = [np.zeros(counter.slots, np.int32) for counter in counters]
    kept = [np.empty(0)] * len(counters)
    while True:
        try:
            moments._native.add_array(draws)
        except ValueError:
            refuse_nan(draws)
            raise ValueError("sampler must draw finite numbers, got an infinite one") from None
        columns = np.ascontiguousarray(draws.reshape(len(draws), -1).T)
        for i, counter in enumerate(counters):
            more = counter.count(columns[i], max(job.wanted - len(kept[i]), 0), counted[i])
            kept[i] = np.concatenate([kept[i], more])
        if (size := size - len(draws)) == 0:
            return Batch(row, moments, counted, kept)
        del draws, columns  # so that the sampler reuses their memory, rather than fault in more
        draws = draw_outputs(job.sampler, rng, min(size, CHUNK), row)


Runner = Callable[[Job, Sequence[tuple[int, int]]], Iterator[Batch]]


@contextlib.contextmanager
def runner(executor: Any, workers: int) -> Iterator[Runner]:
    """Give a function that runs batches, each given by its number and size, and yields in order."""
    pool = ThreadPoolExecutor(workers) if executor is None and workers > 1 else None
    executor = executor if pool is None else pool
    pending: deque[Any] = deque()
    crew = Crew()
    call = (crew.run, summarise) if isinstance(executor, ThreadPoolExecutor) else (summarise,)

    def run(job: Job, batches: Sequence[tuple[int, int]]) -> Iterator[Batch]:
        if executor is None:
            yield from (summarise(job, *batch) for batch in batches)
            return
        for batch in batches:
            pending.append(executor.submit(*call, job, *batch))
        while pending:
            yield pending[0].result()
            pending.popleft()

    try:
        yield run
    finally:
        for future in pending:
            future.cancel()
        crew.stop()
        if pool is not None:
            pool.shutdown(wait=False)
