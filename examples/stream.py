"""Stream values through an IQAgent, and print quantiles with their bounds and intervals.

With no file, the stream is 100 million response times of a simulated queue, each of which depends
on the last. A file is a NumPy .npy array, or
text with one number a line and at most one line of heading.
"""

import argparse
import codecs
import re
import sys
import time
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

import ogive as og

CHUNK = 1_000_000
PROBABILITIES = [0.001, 0.01, 0.25, 0.5, 0.75, 0.9, 0.99, 0.999, 0.9999]


def simulated(n: int) -> Iterator[ArrayLike]:
    """Give the response times of a server that is busy 80% of the time, by Lindley's recursion."""
    rng, wait = np.random.default_rng(2006), 0.0
    for start in range(0, n, CHUNK):
        service, gap = rng.standard_exponential((2, min(CHUNK, n - start))) * [[8], [10]]
        walk = np.append(wait, service - gap).cumsum()
        waits = walk - np.minimum.accumulate(walk.clip(max=0))
        wait = waits[-1]
        yield waits[:-1] + service


def from_text(path: Path) -> Iterator[ArrayLike]:
    with path.open("rb") as raw:
        wide = raw.peek(2).startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    chunk: list[float] = []
    started = False
    with path.open(encoding="utf-16" if wide else "utf-8-sig", errors="replace") as lines:
        for number, line in enumerate(lines, 1):
            if not (text := line.strip().strip('"')):
                continue
            try:
                chunk.append(float(text))
            except ValueError:
                if started or re.match(r"\W*\d", text):
                    raise ValueError(
                        f"line {number}: {text[:40]!r} is not one number like 1234.5"
                    ) from None
                print(f"Skipped the heading on line {number}: {text[:40]!r}", file=sys.stderr)
            started = True
            if len(chunk) == CHUNK:
                yield chunk
                chunk = []
    yield chunk


def from_file(path: Path) -> Iterator[ArrayLike]:
    if path.suffix.lower() == ".npy":
        return iter([np.load(path, mmap_mode="r")])
    return from_text(path)


def summarise(chunks: Iterator[ArrayLike]) -> None:
    agent = og.IQAgent(nan_policy="omit")
    seconds = 0.0
    for chunk in chunks:
        start = time.perf_counter()
        agent.add(chunk)
        seconds += time.perf_counter() - start

    with warnings.catch_warnings(record=True) as doubts:
        warnings.simplefilter("always", og.OgiveWarning)
        result = agent.interval(PROBABILITIES)
    assert result.confidence_interval is not None
    columns = result.estimate, *agent.bounds(PROBABILITIES, method=1), *result.confidence_interval
    effective = result.effective_sample_size
    if effective is None:  # the values look independent
        effective = [agent.count] * len(PROBABILITIES)

    print(f"{agent.count:,} values from {agent.min:.6g} to {agent.max:.6g}", end="")
    print(f"; {agent.n_omitted:,} NaN left out\n" if agent.n_omitted else "\n")
    print(f"{'p':>7}{'quantile':>13}{'certain bounds':>26}{'95% interval':>26}{'effective n':>15}")
    for p, *row, worth in zip(PROBABILITIES, *columns, effective, strict=True):
        print(f"{p:>7}", *(f"{value:>12.6g}" for value in row), f"{worth:>14,.0f}")
    for doubt in doubts:
        print(f"Note: {doubt.message}")
    print(
        f"\nadd took {seconds:.3g} s: {agent.count / seconds / 1e6:,.1f} million values a second "
        f"({og.cpu_level()}). The agent saves in {len(agent.to_bytes()) / 1024:.0f} KiB."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path)
    parser.add_argument("-n", type=int, default=100_000_000, help="how many values to simulate")
    arguments = parser.parse_args()
    try:
        summarise(from_file(arguments.file) if arguments.file else simulated(arguments.n))
    except (OSError, EOFError, ValueError, TypeError) as error:
        sys.exit(f"{arguments.file or 'error'}: {error}")


if __name__ == "__main__":
    main()
