"""Each sketch, filled from an array."""

import datasketches
import fastdigest
import numpy as np

import ogive as og

CHUNK = 10_000


def chunks(values: np.ndarray) -> list[np.ndarray]:
    return [values[start : start + CHUNK] for start in range(0, len(values), CHUNK)]


def iq(values: np.ndarray) -> og.IQAgent:
    agent = og.IQAgent()
    agent.add(values)
    return agent


def classic(values: np.ndarray) -> og.ClassicIQAgent:
    agent = og.ClassicIQAgent()
    agent.add(values)
    return agent


def kll(values: np.ndarray):
    sketch = datasketches.kll_doubles_sketch(650)
    sketch.update(values)
    return sketch


def digest(values: np.ndarray) -> fastdigest.TDigest:
    sketch = fastdigest.TDigest()
    for chunk in chunks(values):
        sketch.batch_update(chunk)
    return sketch
