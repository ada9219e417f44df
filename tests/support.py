"""Helpers that several test files use."""

import contextlib
import os
import signal
import struct
import subprocess
import sys
import zlib
from pathlib import Path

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
TWENTY = np.array([2.46, 2.80, 3.28, 3.86, 2.85, 3.67, 3.37, 3.40, 5.22, 2.55])
TWENTY = np.r_[TWENTY, 2.79, 4.50, 3.37, 2.88, 1.44, 2.56, 2.00, 2.07, 2.19, 1.77]

# Inputs that other libraries get wrong: values, p, method and the right quantile.
KNOWN_FAULTS = [
    ([1, 2, np.inf], 0.5, None, 2),
    ([1, 2, np.inf], 0.75, None, np.inf),
    ([-np.inf, 1, 2], 0.25, None, -np.inf),
    ([np.inf] * 3, 0.3, None, np.inf),
    (range(1, 26), 0.28, "inverted_cdf", 7),
    (range(1, 26), 0.28, "averaged_inverted_cdf", 7.5),
    (range(26), 0.28, "higher", 7),
    (np.array([-100, 100], np.int8), 0.5, None, 0),
    ([10, 20, 30, 40, 50], 0.5, "closest_observation", 20),
    (([0] * 7 + [1] * 3) * 1000, 0.69, None, 0),
    ([1e100, 2e100, 3e100], 0, None, 1e100),
    ([-1.7e308, 1.7e308], 0.5, None, 0),
]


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


def covers(result, truth):
    low, high = result.confidence_interval
    return np.all((low <= truth) & (truth <= high))


def holds_level(hits, level=0.95, alternative="two-sided"):
    """A binomial test at 0.1% that intervals cover at their level; "less" allows more."""
    from scipy import stats

    return stats.binomtest(int(np.sum(hits)), len(hits), level, alternative).pvalue > 1e-3


def example(name, *arguments):
    """Run a script of examples/, with warnings as errors."""
    path = Path(__file__).parents[1] / "examples" / f"{name}.py"
    command = [sys.executable, "-W", "error", path, *arguments]
    return subprocess.run(command, capture_output=True, text=True)


def require_numpy_s(method):
    """Skip where this NumPy is no reference."""
    if method == "closest_observation" and np.lib.NumpyVersion(np.__version__) < "2.1.0":
        pytest.skip("at a tie old NumPy picks the odd rank, and R and the definition the even")
