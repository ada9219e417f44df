"""Helpers that several test files use."""

import contextlib
import os
import signal
import struct
import subprocess
import sys
import zlib

import numpy as np
import pytest

import ogive as og

METHODS = [
    "inverted_cdf",
    "averaged_inverted_cdf",
    "closest_observation",
    "interpolated_inverted_cdf",
    "hazen",
    "weibull",
    "linear",
    "median_unbiased",
    "normal_unbiased",
    "lower",
    "higher",
    "midpoint",
    "nearest",
]
GRID = np.linspace(0, 1, 1001)
LARGEST = np.finfo(float).max

# 51 service times.
MINUTES = np.repeat(
    [
        21.0,
        24,
        30,
        31,
        32,
        33,
        34,
        36,
        37,
        38,
        39,
        40,
        41,
        42,
        43,
        45,
        46,
        47,
        48,
        50,
        51,
        55,
        56,
        62,
    ],
    [1, 2, 4, 4, 2, 2, 5, 4, 2, 1, 1, 2, 3, 2, 2, 1, 3, 1, 1, 1, 2, 1, 2, 2],
)

PATTERNS = {
    "random": lambda rng, n: rng.normal(0, 1000, n),
    "sorted": lambda rng, n: np.arange(n) - 5.0,
    "reversed": lambda rng, n: 5.0 - np.arange(n),
    "constant": lambda rng, n: np.full(n, 3.0),
    "few-valued": lambda rng, n: rng.integers(-2, 3, n).astype(float),
    "organ pipe": lambda rng, n: np.minimum(np.arange(n), np.arange(n)[::-1]).astype(float),
    "periodic": lambda rng, n: np.arange(n) % 16.0,
    "nearly sorted": lambda rng, n: np.arange(n) + rng.normal(0, 3, n),
}


def filled(values, kind=og.IQAgent, **settings):
    summary = kind(**settings)
    summary.add(values)
    return summary


def never_decreases(values):
    return bool(np.all(values[1:] >= values[:-1]))


def python(code, **environment):
    """Run code in a new interpreter, with `np` and `og` imported."""
    return subprocess.run(
        [sys.executable, "-c", f"import numpy as np, ogive as og\n{code}"],
        env=os.environ | environment,
        capture_output=True,
        text=True,
        timeout=300,
    )


def resealed(data):
    """Give altered bytes the length and checksum that let them reach the parser."""
    body = data[:12] + struct.pack("<Q", len(data) - 24) + data[20:-4]
    return bytes(body) + struct.pack("<I", zlib.crc32(body))


@contextlib.contextmanager
def interrupted():
    """Send Ctrl-C into the body, which would otherwise run for far longer, and expect it back."""
    if not hasattr(signal, "setitimer"):
        pytest.skip("needs interval timers")
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_REAL, 0.05)
    try:
        with pytest.raises(KeyboardInterrupt):
            yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
