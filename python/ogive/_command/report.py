"""Printing summaries, for people or as JSON."""

from __future__ import annotations

import copy
import json
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ogive._command.options import escaped, note
from ogive._results import as_table, quietly
from ogive._streams.group import AgentGroup
from ogive._streams.iq import IQAgent

MeanOf = Callable[[Any, IQAgent], float]


def _facts(
    key: object, agent: IQAgent, mean_of: MeanOf, p: list[float], level: float
) -> dict[str, Any]:
    agent = copy.copy(agent)  # so that what a query works out is not kept for every key
    if agent.count == 0:
        estimates = low = high = np.full(len(p), math.nan)
        totals = [math.nan] * 3
    else:
        estimates, totals = agent.cdfinv(p), [mean_of(key, agent), agent.min, agent.max]
        low, high = np.full((2, len(p)), [[-math.inf], [math.inf]])
        if not agent._native.distribution().weighted:
            low, high = as_table(agent.interval(p, confidence_level=level))[1:]
    rows = zip(p, estimates.tolist(), low.tolist(), high.tolist(), strict=True)
    return {
        "count": agent.count,
        **dict(zip(("mean", "min", "max"), totals, strict=True)),
        "quantiles": [
            dict(zip(("p", "estimate", "low", "high"), row, strict=True)) for row in rows
        ],
    }


def _finite(item: Any) -> Any:
    """Put null for what JSON cannot hold."""
    if isinstance(item, dict):
        return {key: _finite(value) for key, value in item.items()}
    if isinstance(item, list):
        return [_finite(value) for value in item]
    return item if math.isfinite(item) else None


def _table(facts: dict[str, Any], level: float) -> str:
    numbers = [facts["min"], facts["max"], *(x for row in facts["quantiles"] for x in row.values())]
    distinct = len(set(map(repr, numbers)))
    whole = min(max(len(f"{x:.0f}") for x in numbers), 15)  # large counts are shown in full
    apart = (d for d in range(7, 18) if len({f"{x:.{d}g}" for x in numbers}) >= distinct)
    digits = max(next(apart), whole)
    lines = [f"count  {facts['count']:,}"]
    lines += [f"{name:<7}{facts[name]:.{digits}g}" for name in ("mean", "min", "max")]
    cells = [["p", "quantile", f"{100 * level:g}% low", "high"]]
    for p, *values in map(dict.values, facts["quantiles"]):
        cells.append([f"{p:.15g}", *(f"{x:.{digits}g}" for x in values)])
    width = max(len(cell) for row in cells for cell in row) + 2
    return "\n".join(
        lines + [f"{p:<{width}}" + "".join(f"{x:>{width}}" for x in rest) for p, *rest in cells]
    )


def print_report(
    summary: IQAgent | AgentGroup, mean_of: MeanOf, p: list[float], level: float, *, as_json: bool
) -> None:
    grouped = isinstance(summary, AgentGroup)
    agents = dict(summary) if isinstance(summary, AgentGroup) else {None: summary}
    label = str if len(set(map(str, agents))) == len(agents) else repr
    with quietly():
        found = {label(key): _facts(key, agent, mean_of, p, level) for key, agent in agents.items()}
    if as_json:
        print(json.dumps(_finite(found if grouped else found["None"]), allow_nan=False))
        return
    parts = (f"[{escaped(key)}]\n" * grouped + _table(facts, level) for key, facts in found.items())
    print("\n\n".join(parts))
    if any(
        math.isinf(row["high"] - row["low"]) for one in found.values() for row in one["quantiles"]
    ):
        note("an infinite end is one that the values cannot bound: too few, or weighted")
