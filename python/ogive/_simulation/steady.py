"""`steady_state`: one long run of a process, less its warm-up, until it is precise enough."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ogive._arguments import checks, limits
from ogive._arguments.arrays import FloatArray
from ogive._estimates.dependence import Caveat
from ogive._runtime.progress import progress_bar
from ogive._simulation.goal import FIRST_LOOK, FIRST_SIZE, Goal, Look
from ogive._simulation.outputs import Outputs
from ogive._simulation.result import SimulationResult, result_of
from ogive._simulation.warmup import Segments
from ogive._streams.iq import IQAgent
from ogive._streams.moments import Moments

_AMPLE = 5000  # effective values, in the tail if there is one, at which a stop needs no confirming


def _drifts(look: Look) -> bool:
    return any(found.worst in (Caveat.DRIFT, Caveat.SORTED) for found in look.targets)


def _needs_confirming(look: Look) -> bool:
    """Say whether the run may look precise only for having missed its rare long excursions."""
    (found,) = look.targets
    p = np.array(look.goal.quantiles or 0.0)
    size = found.effective_sample_size * (1 if look.goal.is_about_mean else np.minimum(p, 1 - p))
    return bool(((found.dependent > 0) & (size < _AMPLE)).any())


class _Run:
    """A given warm-up is skipped. Otherwise `cut` outputs are dropped from the segments."""

    def __init__(
        self, goal: Goal, outputs: Outputs, warmup: int | None, advance: Callable[..., None]
    ) -> None:
        self.goal, self.outputs, self.warmup, self.advance = goal, outputs, warmup, advance
        self.segments = Segments()
        self.size = FIRST_SIZE
        self.cut = 0
        self.floor = 0  # on the cut, from what earlier looks showed
        self.has_margin = False
        self.settled = True
        self.note: Callable[[], str] = str
        self.counts: list[int] = []
        self.tables: list[FloatArray] = []

    def _skip(self, n: int) -> None:
        for block in self.outputs.read(n):
            self.outputs.refuse_unless_finite(block)
            self.advance(len(block))

    def _extend(self, total: int) -> None:
        segments = self.segments
        while segments.count < total and not self.outputs.ended:
            moments, agent = Moments(), IQAgent(self.size)
            for block in self.outputs.read(min(total - segments.count, segments.longest_next)):
                try:
                    moments._native.add_array(block)
                except ValueError:
                    self.outputs.refuse_unless_finite(block)
                    raise
                agent._native.add_array(block)
                self.advance(len(block), self.note)
            segments.append(moments, agent)
        if segments.count < 2:
            within = f", and warmup={self.warmup:,} are dropped" if self.warmup else ""
            raise ValueError(
                f"the process ended after {self.outputs.count:,} outputs{within}; "
                "an estimate needs at least 2"
            )

    def _best_cut(self) -> int:
        if self.warmup is not None or self.segments.count < 64:
            return 0
        return self.segments.best_cut(self.floor, by_rank=not self.goal.is_about_mean)

    def _after(self, cut: int) -> Look:
        moments, agent = self.segments.after(cut, self.size)
        return Look(self.goal, moments, [agent])

    def _raise_floor(self, look: Look) -> bool:
        """Seek a later cut that ends a drift: MSER misses a shift smaller than the noise."""
        total = self.segments.count
        if self.warmup is None and self.settled and _drifts(look):
            for cut in map(self.segments.last_cut, (total // 8, total // 2)):
                if cut > self.cut and not _drifts(self._after(cut)):
                    self.floor = cut
                    return True
        return False

    def _add_margin(self, most: int) -> bool:
        """Double, once, a warm-up that is much of the run: an unseen bias may outlast it."""
        if self.has_margin or not self.settled or 8 * self.cut <= self.segments.count:
            return False
        self.floor = self.segments.last_cut(min(2 * self.cut, most))
        self.has_margin = True
        return True

    def _cut_in_first_half(self) -> Look:
        middle = self.segments.last_cut(self.segments.count // 2)
        self.floor = min(self.floor, middle)
        best = self._best_cut()
        self.cut, self.settled = min(best, middle), best <= middle
        return self._after(self.cut)

    def _recorded(self, look: Look) -> Look:
        self.counts.append(look.moments.count)
        self.tables.append(look.table)
        self.note = look.note if self.settled else lambda: "not settled"
        return look

    def _to_count(self, n: int) -> Look:
        """Replace what is dropped, until the cut stays put or would be longer than the rest."""
        while True:
            self._extend(self.cut + n)
            if self.outputs.ended:
                return self._recorded(self._cut_in_first_half())
            best = self._best_cut()
            self.settled = best <= n
            if best <= self.cut or not self.settled:
                look = self._after(self.cut)
                if not (self._raise_floor(look) or self._add_margin(n)):
                    return self._recorded(look)
                best = self.floor
            self.cut = best

    def _to_precision(self, limit: int) -> Look:
        """A doubtful stop is confirmed by a run twice as long, which must meet the goal too."""
        total, confirming = FIRST_LOOK, False
        while True:
            self._extend(min(total, limit))
            look = self._recorded(self._cut_in_first_half())
            if total >= limit or self.outputs.ended:
                return look
            reached = self.settled and look.is_final()
            moved = reached and self._add_margin(total)
            if reached and not moved and (confirming or not _needs_confirming(look)):
                return look
            confirming = reached
            if reached or not self.settled or self._raise_floor(look):
                self.has_margin &= reached
                total *= 2
            else:
                self.size = look.next_size()
                total += look.next_stage()

    def _failure(self, look: Look) -> str | None:
        goal, total = self.goal, self.outputs.count
        if self.settled and look.is_final():
            return None
        if not self.settled:
            cause = (
                "the process has not settled: its warm-up would take over half of the run, so it "
                "has no steady state or needs a longer run, and the intervals may not cover"
            )
        elif goal.n is not None:
            cause = f"{look.moments.count:,} were kept, where n={goal.n:,} was asked"
            cause += f"; also, {doubt}" if (doubt := look.doubt()) else ""
        elif _drifts(look):
            cause = f"the process has not settled: {look.doubt()}"
        else:
            cause = look.obstacle("outputs")
        if self.outputs.ended:
            return f"the process ended early, after {total:,} outputs, and {cause}"
        if goal.n is not None:
            return f"after {total:,} outputs {cause}"
        return f"the run ended before its precision: it reached max_n={total:,}, and {cause}"

    def finish(self) -> Look:
        goal, skipped = self.goal, self.warmup or 0
        self._skip(skipped)
        look = self._to_count(goal.n) if goal.n else self._to_precision(goal.max_n - skipped)
        self.advance(0, self.note)
        return look

    def result(self, look: Look) -> SimulationResult:
        dropped = self.outputs.count - look.moments.count
        return result_of(look, self.counts, self.tables, self._failure(look), dropped)


def steady_state(
    process: Callable[[np.random.Generator], Iterable[Any]],
    *,
    n: int | None = None,
    abs_error: float | None = None,
    rel_error: float | None = None,
    quantiles: ArrayLike | None = None,
    warmup: int | None = None,
    max_n: int = 10**9,
    confidence_level: float = 0.95,
    rng: Any = None,
    progress: bool = False,
) -> SimulationResult:
    """Estimate the long-run mean and quantiles of a process from one run, in bounded memory.

    The warm-up is found by MSER: of N outputs it drops the first d, where d minimises
    ``sum((x[d:] - mean(x[d:]))**2) / (N - d)**2``. For quantiles, ranks stand in for the values.
    While d > N / 2 the process has not settled. More is dropped while a bias still shows.
    The intervals allow for serial dependence. The run stops by the rule of `simulate`; with few
    effective values, it must meet that again at twice the length. The result does not depend on how
    the process cuts its outputs into arrays.

    No rule can see a change that comes after the run has stopped. For a process that may linger in
    a state that only looks steady, give `warmup` or `n`.

    Parameters
    ----------
    process : callable
        ``process(rng)`` gives an iterable, such as a generator, of the consecutive outputs of one
        run: finite numbers, or 1-D arrays of them, which are faster. If it ends early, the result
        is of what it gave, with a warning.
    n : int, optional
        The number of outputs to keep after the warm-up. Give this or a precision. The run ends with
        a warning if the warm-up that it finds is longer than that.
    abs_error, rel_error : float, optional
        Go on until the half-width is this short, or this share of the estimate: that of each of
        `quantiles` where given, and otherwise of the mean. With both, either is enough.
    quantiles : float or array_like, optional
        Probabilities strictly between 0 and 1.
    warmup : int, optional
        The number of outputs to drop. By default it is found.
    max_n : int, default 10**9
        The number of outputs, warm-up included, at which a run to a precision gives up and warns.
    confidence_level : float, default 0.95
    rng : None, int or numpy.random.Generator
        Passed to `numpy.random.default_rng`, whose generator the process gets.
    progress : bool, default False
        Show the outputs, their rate and the half-width on standard error.

    Returns
    -------
    SimulationResult
        Of the `n` outputs that follow the `warmup` dropped.

    References
    ----------
    White (1997), "An effective truncation heuristic for bias reduction in simulation output".

    Examples
    --------
    A queue starts with a backlog that takes about 2,000 customers to clear. Its long-run mean wait
    is 1.

    >>> def waits(rng):
    ...     wait = 2000.0
    ...     while True:
    ...         yield wait
    ...         wait = max(wait + rng.exponential(1) - rng.exponential(2), 0.0)
    >>> run = og.steady_state(waits, rel_error=0.05, rng=0)
    >>> run.converged, round(run.warmup, -3), round(run.mean.estimate, 1)
    (True, 2000, 1.0)
    """
    checks.function(process, "process")
    goal = Goal.checked(
        n=n,
        abs_error=abs_error,
        rel_error=rel_error,
        quantiles=quantiles,
        confidence_level=confidence_level,
        simultaneous=False,
        max_n=max_n,
        size=None,
    )
    if warmup is not None:
        warmup = limits.draws(warmup, "warmup", 0)
        if goal.n is None and warmup + 2 > goal.max_n:
            raise ValueError(
                f"warmup must leave at least 2 of max_n={goal.max_n} outputs, got {warmup}"
            )
    progress = checks.flag(progress, "progress")
    outputs = Outputs(process(checks.generator(rng)))
    total = None if goal.n is None or warmup is None else goal.n + warmup
    with progress_bar(total, "outputs", shown=progress) as advance:
        run = _Run(goal, outputs, warmup, advance)
        look = run.finish()
    return run.result(look)
