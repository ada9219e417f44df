"""Each sketch, filled from an array, and a way to time R."""

import contextlib
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import datasketches
import fastdigest
import numpy as np

import ogive as og

CHUNK = 10_000


def chunks(values: np.ndarray) -> list[np.ndarray]:
    return [values[start : start + CHUNK] for start in range(0, len(values), CHUNK)]


def feed(add: Callable, items: Iterable) -> None:
    for item in items:
        add(item)


def iq(values: np.ndarray) -> og.IQAgent:
    agent = og.IQAgent()
    agent.add(values)
    return agent


def classic(values: np.ndarray) -> og.ClassicIQAgent:
    agent = og.ClassicIQAgent()
    agent.add(values)
    return agent


def kll(values: np.ndarray):
    sketch = datasketches.kll_doubles_sketch(200)
    sketch.update(values)
    return sketch


def digest(values: np.ndarray, centroids: int = 1000) -> fastdigest.TDigest:
    sketch = fastdigest.TDigest(centroids)
    for chunk in chunks(values):
        sketch.batch_update(chunk)
    return sketch


def has_r() -> bool:
    return shutil.which("Rscript") is not None


@contextlib.contextmanager
def in_r(x: np.ndarray, expression: str) -> Iterator[Callable[[], float]]:
    """Start R with `x` loaded, and give a function that has it compute one number."""
    with tempfile.TemporaryDirectory() as folder:
        x.tofile(path := Path(folder) / "x")
        script = (
            f"x <- readBin('{path.as_posix()}', 'double', {len(x)}); input <- file('stdin', 'r');"
            "writeLines('ready'); flush(stdout());"
            f"while (length(readLines(input, 1))) {{ cat({expression}, '\\n'); flush(stdout()) }}"
        )
        pipe = subprocess.PIPE
        with subprocess.Popen(["Rscript", "-e", script], stdin=pipe, stdout=pipe, bufsize=0) as r:
            r.stdout.readline()

            def ask() -> float:
                r.stdin.write(b"\n")
                return float(r.stdout.readline())

            yield ask
