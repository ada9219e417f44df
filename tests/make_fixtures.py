"""Write tests/fixtures/vN for a format version that is not yet released.

What is expected of each file comes from its data, by NumPy. An IQAgent's estimates may be off by
the width of its bounds, so that they pass however a later release interpolates.
"""

import contextlib
import datetime
import json
import pickle
from pathlib import Path

import numpy as np

import ogive as og

FOLDER = Path(__file__).parent / "fixtures" / f"v{og.IQAgent().to_bytes()[6]}"


def filled(summary, *data, **options):
    summary.add(*data, **options)
    return summary


def agent(summary, x, weights=None, **attributes):
    tolerance = 0.01
    if isinstance(summary, og.IQAgent):
        tolerance = np.ptp(summary.bounds([0.1, 0.5, 0.9], method="inverted_cdf"), axis=0).max()
    deciles = np.quantile(x, [0.1, 0.5, 0.9], method="inverted_cdf", weights=weights)
    facts = {"deciles 1, 5 and 9": deciles.tolist(), "tolerance": tolerance}
    return summary, {"count": len(x), "min": x.min(), "max": x.max(), **attributes}, facts


def summaries():
    rng = np.random.default_rng(2)
    x = np.convolve(rng.normal(size=20_118), np.full(20, 20**-0.5), "valid")  # dependent
    spoilt, weights = np.r_[x, np.nan], rng.random(2100)
    iq = filled(og.IQAgent(200, nan_policy="omit"), spoilt)
    yield "iq.ogive", agent(iq, x, n_omitted=1)
    yield "iq.pickle", agent(iq, x, n_omitted=1)
    yield "iq_compact.ogive", agent(iq.compact(1000), x, n_omitted=1)
    merged = filled(og.IQAgent(200), x[:9000])
    merged.merge(filled(og.IQAgent(200), x[9000:]))
    yield "iq_merged.ogive", agent(merged, x)
    tied = np.arange(1000.0) % 20
    yield "iq_exact.ogive", agent(filled(og.IQAgent(), tied), tied)
    cents = (100 + x).round(2)
    rounded = filled(og.IQAgent(200), cents)
    yield "iq_rounded.ogive", agent(rounded, cents)
    yield "iq_rounded_compact.ogive", agent(rounded.compact(600), cents)
    weighted = filled(og.IQAgent(100), x[:2100], weights=weights)
    for name, one in ("iq_weighted", weighted), ("iq_weighted_compact", weighted.compact(600)):
        yield f"{name}.ogive", agent(one, x[:2100], weights, total_weight=weights.sum())
    shuffled = rng.permutation(x)
    yield "classic.ogive", agent(filled(og.ClassicIQAgent(), shuffled), x)
    heap = filled(og.HeapSelect(3, largest=False), [3, 9, -7, 1, 5])
    yield "heap.ogive", (heap, {"count": 5, "values": [-7, 1, 3]}, {})
    rows = x[:3000].reshape(2, -1).T
    facts = {"count": 1500, "mean": rows.mean(0).tolist(), "covariance": np.cov(rows.T).tolist()}
    yield "moments.ogive", (filled(og.Moments(2), rows), facts, {})
    keys = ["a", b"b", 3, 0.5, ("a", 1), datetime.date(2026, 1, 2), datetime.timedelta(5)]
    group = og.AgentGroup()
    for value, key in enumerate(keys):
        group.add([value], [key])
    medians = {str(key): value for value, key in enumerate(keys)}
    yield "group.ogive", (group, {"count": len(keys)}, {"medians": medians})
    window = filled(og.WindowAgent(6000, panes=3, size=50), x[:9000])
    facts = {"count": 7000, "min": x[2000:9000].min(), "max": x[2000:9000].max()}
    yield "window.ogive", (window, facts, {})


def stop_a_run(path):
    """Stop within the third stage."""
    sizes = []

    def uniform(rng, size):
        if sum(sizes) >= 1500:
            raise InterruptedError
        sizes.append(size)
        return rng.random((size, 2))

    path.unlink(missing_ok=True)
    with contextlib.suppress(InterruptedError):
        og.simulate(uniform, n=4000, quantiles=0.9, size=50, rng=1, checkpoint=path)


def main():
    FOLDER.mkdir(exist_ok=True)
    expected = {}
    for name, (summary, attributes, facts) in summaries():
        data = pickle.dumps(summary) if name.endswith(".pickle") else summary.to_bytes()
        (FOLDER / name).write_bytes(data)
        expected[name] = {"class": type(summary).__name__, "attributes": attributes, **facts}
    lines = (f" {json.dumps(name)}: {json.dumps(facts)}" for name, facts in expected.items())
    (FOLDER / "expected.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
    stop_a_run(FOLDER / "run.checkpoint")


if __name__ == "__main__":
    main()
