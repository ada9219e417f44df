"""The streams and the score that the benchmarks and the accuracy tests share."""

import importlib.util
import itertools
import json
from collections.abc import Callable, Iterator
from pathlib import Path
from types import ModuleType

import numpy as np

# Other people's data and reference values are kept beside the checkout, not in it.
SHARED = Path(__file__).resolve().parents[2] / "shared"

# The far tails, and a point in each centile that is no round number.
SCORED = np.concatenate([[1e-4, 1e-3], np.arange(87, 9900, 100) / 1e4, [0.999, 0.9999]])

Maker = Callable[[np.random.Generator, int], np.ndarray]


def panel() -> ModuleType:
    """Load the accuracy panel: `streams(n)`, `PROBABILITIES` and `score(data, estimates)`."""
    spec = importlib.util.spec_from_file_location("panel", SHARED / "panel.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def has_panel() -> bool:
    return (SHARED / "panel.py").exists()


_FORMULAS = {
    "i": lambda i: i,
    "-i": lambda i: -i,
    "(i * 7919) % 1000003": lambda i: i * 7919 % 1000003,
}


def nr3_cases() -> list[tuple[np.ndarray, list[float], list[float]]]:
    """Give streams and probabilities, with the quantiles that Numerical Recipes' agent reports."""
    reference = json.loads((SHARED / "reference" / "nr3_iqagent.json").read_text())

    def stream(name: str, n: int) -> np.ndarray:
        x = _FORMULAS[name](np.arange(n)) if name in _FORMULAS else np.load(SHARED / name)[:n]
        return x.astype(float)

    return [
        (stream(c["stream"], c["n"]), reference["p"], c["quantiles"]) for c in reference["cases"]
    ]


def _time(n: int) -> np.ndarray:
    return np.arange(n) / n


def _charm_prices(rng: np.random.Generator, n: int) -> np.ndarray:
    price = rng.lognormal(3.5, 0.8, n)
    return np.where(rng.random(n) < 0.6, np.floor(price) + 0.99, price).round(2)


def _regimes(rng: np.random.Generator, n: int) -> np.ndarray:
    regime = np.arange(n) * 20 // n
    return rng.normal(rng.normal(size=20)[regime], rng.lognormal(-2, 2, 20)[regime])


def _late_atom(rng: np.random.Generator, n: int) -> np.ndarray:
    return np.where((_time(n) > 0.8) & (rng.random(n) < 0.05), 0.3, rng.normal(size=n))


HARD: dict[str, Maker] = {
    "descending": lambda rng, n: -np.sort(rng.normal(size=n)),
    "periodic": lambda rng, n: np.sin(np.arange(n) / 13751) + rng.normal(0, 0.05, n),
    "slow sine": lambda rng, n: np.sin(46 * _time(n)),
    "sawtooth": lambda rng, n: np.arange(n) % 50021 + rng.random(n),
    "random walk": lambda rng, n: rng.normal(size=n).cumsum(),
    "shrinking": lambda rng, n: rng.normal(size=n) * np.exp(-12 * _time(n)),
    "growing": lambda rng, n: rng.normal(size=n) * np.exp(12 * _time(n)),
    "closing in": lambda rng, n: (1 - _time(n)) * (1 - np.arange(n) % 2 * 2),
    "regimes": _regimes,
    "late atom": _late_atom,
    "offset 1e9": lambda rng, n: rng.normal(1e9, 1, n),
    "offset 1e15": lambda rng, n: rng.normal(1e15, 1e3, n),
    "20 clusters": lambda rng, n: rng.normal(1e3 * rng.integers(20, size=n)),
    "80 decades": lambda rng, n: rng.lognormal(0, 20, n),
    "pareto 0.5": lambda rng, n: rng.pareto(0.5, n),
    "u-shaped": lambda rng, n: rng.beta(0.1, 0.1, n),
}

# Their heavily tied values outnumber the knots.
ROUNDED: dict[str, Maker] = {
    "cents": lambda rng, n: rng.lognormal(3, 0.5, n).round(2),
    "narrow cents": lambda rng, n: rng.normal(10_000, 500, n).round() * 0.01,
    "charm prices": _charm_prices,
    "2000 integers": lambda rng, n: rng.integers(2000, size=n).astype(float),
    "zipf": lambda rng, n: rng.zipf(1.3, n).astype(float),
}

# Ties with no grid to recognise: beyond what 1000 knots can hold.
OFF_GRID: dict[str, Maker] = {
    "5000 atoms": lambda rng, n: rng.choice(rng.normal(size=5000), n),
}

# Orders that trouble a quickselect.
PATTERNS: dict[str, Maker] = {
    "random": lambda rng, n: rng.normal(0, 1000, n),
    "sorted": lambda rng, n: np.arange(n) - 5.0,
    "reversed": lambda rng, n: 5.0 - np.arange(n),
    "constant": lambda rng, n: np.full(n, 3.0),
    "few-valued": lambda rng, n: rng.integers(-2, 3, n).astype(float),
    "organ pipe": lambda rng, n: np.minimum(np.arange(n), np.arange(n)[::-1]).astype(float),
    "periodic": lambda rng, n: np.arange(n) % 16.0,
    "nearly sorted": lambda rng, n: np.arange(n) + rng.normal(0, 3, n),
}


def hard_streams(n: int, seed: int = 11) -> Iterator[tuple[str, np.ndarray]]:
    for name, make in (HARD | ROUNDED | OFF_GRID).items():
        yield name, make(np.random.default_rng(seed), n)


def all_streams(n: int) -> Iterator[tuple[str, np.ndarray]]:
    if has_panel():
        yield from panel().streams(n)
    yield from hard_streams(n)


def generated_streams(n: int, seed: int) -> Iterator[tuple[str, np.ndarray]]:
    """All but the panel's real streams, which come after its nine generated ones."""
    if has_panel():
        yield from itertools.islice(panel().streams(n, seed), 9)
    yield from hard_streams(n, seed)


def rank_error(ordered: np.ndarray, p: np.ndarray, estimates: np.ndarray) -> float:
    """The panel's score at any p: the worst miss in standard errors, with one rank of slack."""
    n = len(ordered)
    too_high = np.searchsorted(ordered, estimates, "left") - n * p
    too_low = n * p - np.searchsorted(ordered, estimates, "right")
    ranks = np.maximum(too_high, too_low).clip(1) - 1
    return float((ranks / np.sqrt(n * p * (1 - p))).max())


def widest_bounds(agent, ordered: np.ndarray) -> float:
    """The greatest share of the values that lies strictly inside `bounds`, over a fine grid."""
    low, high = agent.bounds(np.linspace(0, 1, 5003))
    inside = np.searchsorted(ordered, high, "left") - np.searchsorted(ordered, low, "right")
    return max(inside.max(), 0) / len(ordered)


def merged(parts: list, *, tree: bool):
    """Merge summaries into the first: one after another, or pairwise."""
    while tree and len(parts) > 2:
        parts = [merged(parts[i : i + 2], tree=False) for i in range(0, len(parts), 2)]
    for part in parts[1:]:
        parts[0].merge(part)
    return parts[0]
