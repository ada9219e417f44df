"""The parts of the coverage study that judge intervals on dependent, independent and real streams.

Each probability is queried on its own, so that a warning counts only for the interval that gave it.
"""

import warnings
from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

import numpy as np
import processes
import workloads

import ogive as og

PROCESSES = processes.USUAL | processes.HARDER
LIGHT = ("autoregression 0.3", "autoregression 0.9", "queue 0.8")
SHORT = (100_000, 10_000)
P = (0.5, 0.9, 0.99)
STATISTICS = (*(f"p = {p}" for p in P), "mean")
FORMS = ("stream", "merged", "loaded", "array", "i.i.d.")
STREAM, ARRAY, IID = (FORMS.index(form) for form in ("stream", "array", "i.i.d."))

Query = Callable[[], og.Estimate]


class Runs(NamedTuple):
    """The first four are indexed by run, form and statistic, and the others by statistic."""

    estimate: np.ndarray
    low: np.ndarray
    high: np.ndarray
    warned: np.ndarray
    truth: np.ndarray
    effective: np.ndarray | None = None  # values in the tail, or in all for the mean

    @classmethod
    def of(cls, answers: list, truth: np.ndarray, effective: np.ndarray | None = None) -> "Runs":
        return cls(*np.moveaxis(answers, -1, 0), truth, effective)

    @property
    def covered(self) -> np.ndarray:
        return (self.low <= self.truth) & (self.truth <= self.high)

    @property
    def covers(self) -> np.ndarray:
        return 100 * self.covered.mean(0)

    @property
    def warns(self) -> np.ndarray:
        return 100 * self.warned.mean(0)

    @property
    def either(self) -> np.ndarray:
        return 100 * np.logical_or(self.covered, self.warned).mean(0)

    @property
    def width(self) -> np.ndarray:
        """The median over the ideal; NaN where ties give all runs the same exact estimate."""
        ideal = 3.92 * self.estimate.std(0, ddof=1)
        varies = np.ptp(self.estimate[:, ARRAY], axis=0) > 0
        with np.errstate(all="ignore"):
            return np.where(varies, np.median(self.high - self.low, 0) / ideal, np.nan)


def summaries(x: np.ndarray, parts: int = 1) -> list:
    """An agent and moments, each merged from so many consecutive parts."""
    result = []
    for kind in og.IQAgent, og.Moments:
        each = [kind() for _ in range(parts)]
        for summary, part in zip(each, np.array_split(x, parts), strict=True):
            summary.add(part)
        result.append(workloads.merged(each, tree=False))
    return result


def of_summaries(agent: og.IQAgent, moments: og.Moments, **options: bool) -> list[Query]:
    return [
        *(partial(agent.interval, p, **options) for p in P),
        partial(moments.interval, **options),
    ]


def of_array(x: np.ndarray, **options: bool) -> list[Query]:
    return [
        *(partial(og.quantile_ci, x, p, **options) for p in P),
        partial(og.mean_ci, x, **options),
    ]


def answer(query: Query) -> tuple[float, float, float, int]:
    """The estimate, the two ends and the number of warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = query()
    count = sum(issubclass(one.category, og.OgiveWarning) for one in caught)
    return result.estimate, *result.confidence_interval, count


def in_each_form(x: np.ndarray) -> np.ndarray:
    whole = summaries(x)
    forms = (
        of_summaries(*whole),
        of_summaries(*summaries(x, 10)),
        of_summaries(*(type(one).from_bytes(one.to_bytes()) for one in whole)),
        of_array(x, dependent=True),
        of_summaries(*whole, dependent=False),
    )
    table = np.array([[answer(query) for query in form] for form in forms])
    table[..., -1] = table[..., -1] > 0
    return table


def measure(name: str, runs: int) -> dict[int, Runs]:
    """Give the results at each length, longest first. The short runs are a long one's two ends."""
    process, rng = PROCESSES[name], np.random.default_rng(list(name.encode()))
    longest = 200_000 if name in LIGHT else 1_000_000
    truth = np.append(process.quantile(np.array(P)), process.mean)
    answers, facts = {n: [] for n in (longest, *SHORT)}, []
    for _ in range(runs):
        x = process.draw(rng, longest)
        for part in x, *(end for n in SHORT for end in (x[:n], x[-n:])):
            answers[len(part)].append(in_each_form(part))
        facts.append([*(np.count_nonzero(x > q) / longest for q in truth[:-1]), x.mean(), x.var()])
    # The effective size is one value's variance over that of a run's average.
    *shares, _, variance = np.mean(facts, 0)
    of_one = np.array([*(share * (1 - share) for share in shares), variance])
    effective = of_one / np.var(facts, 0, ddof=1)[:-1] * [*(min(p, 1 - p) for p in P), 1]
    return {n: Runs.of(answers[n], truth, effective if n == longest else None) for n in answers}


def heading(title: str, *columns: str) -> None:
    print(f"\n| {title} |", *(f"{column} |" for column in columns))
    print("|---" * (len(columns) + 1) + "|")


def row(*cells: str) -> None:
    print("|", *(f"{cell} |" for cell in cells), flush=True)


def listed(values: Iterable[float], digits: int = 0) -> str:
    return ", ".join("n/a" if np.isnan(value) else f"{value:.{digits}f}" for value in values)


def span(values: np.ndarray, digits: int = 0) -> str:
    ends = (f"{end(values):.{digits}f}" for end in (np.nanmin, np.nanmax))
    return " to ".join(dict.fromkeys(ends))


def misses(name: str, n: int, runs: Runs) -> Iterable[tuple[str, str, str]]:
    """Give the statistic, the measure and the figures of each cell that misses its target."""
    if n in SHORT:
        checks = [("covers or warns", runs.either, runs.either < 90, 1)]
    else:
        negative = name == "autoregression -0.9"
        checks = [
            ("covers", runs.covers, runs.covers < 92, 1),
            ("width", runs.width, (runs.width > 1.25) & (not negative), 2),
            ("warns", runs.warns, (runs.warns > 10) & (runs.effective >= 100), 1),
        ]
    for what, figures, missed, digits in checks:
        for j, statistic in enumerate(STATISTICS):
            if forms := [i for i in range(IID) if missed[i, j]]:
                cells = (f"{FORMS[i]} {figures[i, j]:.{digits}f}" for i in forms)
                yield statistic, what, ", ".join(cells)


def report(results: dict[str, dict[int, Runs]]) -> None:
    print(f"\nA list is for {', '.join(STATISTICS)}, and a range is over those.")
    longest = {name: by_length[max(by_length)] for name, by_length in results.items()}
    heading("Stream", "Covers", "i.i.d. covers", "Width", "Warns")
    for name, runs in longest.items():
        covers, width, warns = runs.covers[STREAM], runs.width[STREAM], runs.warns[STREAM]
        row(name, listed(covers), listed(runs.covers[IID]), listed(width, 2), listed(warns))
    heading("Covers; width; warns", *FORMS[1:IID])
    for name, runs in longest.items():
        forms = zip(runs.covers[1:IID], runs.width[1:IID], runs.warns[1:IID], strict=True)
        row(name, *(f"{span(c)}; {span(w, 2)}; {span(d)}" for c, w, d in forms))
    for n in SHORT:
        heading(
            f"{n:,} values", "Covers", "i.i.d. covers", "Warns", "Either", "Either, other forms"
        )
        for name, by_length in results.items():
            runs = by_length[n]
            columns = runs.covers[STREAM], runs.covers[IID], runs.warns[STREAM], runs.either[STREAM]
            row(name, *map(listed, columns), span(runs.either[1:IID]))
    heading("Misses", "Values", "Statistic", "Measure", "Figures")
    for name, by_length in results.items():
        for n, runs in by_length.items():
            for miss in misses(name, n, runs):
                row(name, f"{n:,}", *miss)


def dependent(runs: int = 200, mapper: Callable = map) -> None:
    report(dict(zip(PROCESSES, mapper(partial(measure, runs=runs), PROCESSES), strict=True)))


def independent(runs: int = 1000) -> None:
    """Print how often the default gives the ends of `dependent=False`, and no further warning."""
    heading("Independent values", "Stream", "All four", "Array", "All four")
    for n in 100, 300, 1000, 10_000, 100_000:
        rng, same = np.random.default_rng(n), []
        for _ in range(runs):
            x = processes.INDEPENDENT.draw(rng, n)
            for queries in of_summaries(*summaries(x)), of_array(x):
                same.append([answer(q) == answer(partial(q, dependent=False)) for q in queries])
        forms = np.array(same[::2]), np.array(same[1::2])
        cells = ((100 * form.mean(0), [100 * form.all(1).mean()]) for form in forms)
        row(f"{n:,}", *(listed(cell, 1) for pair in cells for cell in pair))


def real(runs: int = 41) -> None:
    """Judge contiguous fifths, which start at even steps, by the whole stream's values."""
    paths = sorted((workloads.SHARED / "data").glob("*.npy"))
    if not paths:
        print(f"\nThere are no real streams in {workloads.SHARED / 'data'}.")
        return
    heading(
        "Fifths", "Values", "Covers", "i.i.d. covers", "Warns", *(f"Either, {f}" for f in FORMS)
    )
    for path in paths:
        x = np.load(path).astype(float)
        n = len(x) // 5
        starts = np.linspace(0, len(x) - n, runs).astype(int)
        truth = np.append(np.quantile(x, P, method="inverted_cdf"), x.mean())
        fifths = Runs.of([in_each_form(x[start : start + n]) for start in starts], truth)
        columns = fifths.covers[STREAM], fifths.covers[IID], fifths.warns[STREAM], *fifths.either
        row(path.stem, f"{n:,}", *map(listed, columns))
