"""Printing summaries, for people or as JSON."""

from __future__ import annotations

import copy
import json
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ogive._arguments.arrays import FloatArray
from ogive._command.messages import escaped, listed, note
from ogive._estimates.dependence import Caveat, Dependence, Found, way_out
from ogive._estimates.level import Level
from ogive._streams.group import AgentGroup
from ogive._streams.iq import IQAgent

MeanOf = Callable[[Any, IQAgent], float]


_FIELDS = ("p", "estimate", "low", "high", "effective_sample_size")


def _intervals(agent: IQAgent, p: FloatArray, level: Level, how: Dependence) -> Found:
    if agent.count and not agent._native.distribution().weighted:
        return agent._intervals(p, level, p.size, how)
    table = np.zeros((len(Found._fields) - 1, p.size))
    table[:5] = np.array([[math.nan], [-math.inf], [math.inf], [math.nan], [math.nan]])
    if agent.count:
        table[0] = agent.cdfinv(p)
    return Found.of(agent.count, table, p.shape)


def _facts(
    key: object, agent: IQAgent, mean_of: MeanOf, p: FloatArray, found: Found
) -> dict[str, Any]:
    totals = [mean_of(key, agent), agent.min, agent.max] if agent.count else [math.nan] * 3
    rows = np.transpose([p, *found.table, found.effective_sample_size]).tolist()
    return {
        "count": agent.count,
        **dict(zip(("mean", "min", "max"), totals, strict=True)),
        "quantiles": [dict(zip(_FIELDS, row, strict=True)) for row in rows],
    }


def _finite(item: Any) -> Any:
    """Put null for what JSON cannot hold."""
    if isinstance(item, dict):
        return {key: _finite(value) for key, value in item.items()}
    if isinstance(item, list):
        return [_finite(value) for value in item]
    return item if math.isfinite(item) else None


def _table(facts: dict[str, Any], level: float) -> str:
    rows = [list(row.values()) for row in facts["quantiles"]]
    numbers = [facts["min"], facts["max"], *(x for row in rows for x in row[:-1])]
    distinct = len(set(map(repr, numbers)))
    whole = min(max(len(f"{x:.0f}") for x in numbers), 15)  # large counts are shown in full
    apart = (d for d in range(7, 18) if len({f"{x:.{d}g}" for x in numbers}) >= distinct)
    digits = max(next(apart), whole)
    lines = [f"count  {facts['count']:,}"]
    lines += [f"{name:<7}{facts[name]:.{digits}g}" for name in ("mean", "min", "max")]
    cells = [["p", "quantile", f"{100 * level:g}% low", "high", "effective n"]]
    for p, *values, effective in rows:
        cells.append([f"{p:.15g}", *(f"{x:.{digits}g}" for x in values), f"{effective:.0f}"])
    width = max(len(cell) for row in cells for cell in row) + 2
    return "\n".join(
        lines + [f"{p:<{width}}" + "".join(f"{x:>{width}}" for x in rest) for p, *rest in cells]
    )


def _note_doubts(doubts: dict[Caveat, dict[str, str]], *, grouped: bool) -> None:
    """Give each kind of doubt once, with the keys that have it."""
    for caveat, by_key in doubts.items():
        keys, text = list(by_key), next(iter(by_key.values()))
        if caveat is Caveat.DEPENDENT:
            text += "; it takes 1,000 values to allow for that"
        text += way_out(caveat, "--independent")
        others = f" (likewise for {listed(keys[1:])})" if keys[1:] else ""
        note(f"for {listed(keys[:1])}, {text}{others}" if grouped else text)


def print_report(
    summary: IQAgent | AgentGroup,
    mean_of: MeanOf,
    p: list[float],
    level: float,
    *,
    independent: bool,
    as_json: bool,
) -> None:
    grouped = isinstance(summary, AgentGroup)
    agents = dict(summary) if isinstance(summary, AgentGroup) else {None: summary}
    label = str if len(set(map(str, agents))) == len(agents) else repr
    at, how = np.array(p), Dependence.IGNORE if independent else Dependence.DETECT
    found: dict[str, dict[str, Any]] = {}
    doubts: dict[Caveat, dict[str, str]] = {}
    for key, agent in agents.items():
        agent = copy.copy(agent)  # so that what a query works out is not kept for every key
        intervals = _intervals(agent, at, Level(level, "two-sided", False), how)
        found[label(key)] = _facts(key, agent, mean_of, at, intervals)
        if intervals.worst:
            doubts.setdefault(intervals.worst, {})[label(key)] = intervals.doubt(at)
    _note_doubts(doubts, grouped=grouped)
    if as_json:
        print(json.dumps(_finite(found if grouped else found["None"]), allow_nan=False))
        return
    parts = (f"[{escaped(key)}]\n" * grouped + _table(facts, level) for key, facts in found.items())
    print("\n\n".join(parts))
    if any(
        math.isinf(row["high"] - row["low"]) for one in found.values() for row in one["quantiles"]
    ):
        note("an infinite end is one that the values cannot bound: too few, or weighted")
