"""Run the benchmark suites at each CPU level, and print how many times as fast ogive is.

A ratio is the median over rounds of the peer's time over ogive's in that round. Other arguments go
to pytest: try `-k merge`.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import ogive as og

LEVELS = ("baseline", "avx2", "avx512")

TIME_SORT = """
import timeit, numpy as np
x = np.random.default_rng(0).random(10**6)
print(min(timeit.repeat(lambda: np.sort(x), number=1, repeat=50)))
"""


def numpy_at_its_best() -> dict[str, str]:
    """The environment in which np.sort is fastest. On Zen 4 that is without AVX-512."""
    options = [dict(os.environ, POLARS_MAX_THREADS="1")]
    if og.cpu_level() == "avx512":
        options.append(options[0] | {"NPY_DISABLE_CPU_FEATURES": "X86_V4 AVX512_ICL AVX512_SPR"})
    command = [sys.executable, "-c", TIME_SORT]
    return min(options, key=lambda option: float(subprocess.check_output(command, env=option)))


def measure(environment: dict[str, str], pytest_arguments: list[str]) -> dict[str, dict]:
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder) / "report.json"
        command = [sys.executable, "-m", "pytest", "-q", "-W", "default", Path(__file__).parent]
        command += [f"--benchmark-json={report}", "--benchmark-quiet", *pytest_arguments]
        run = subprocess.run(command, env=environment, capture_output=True, text=True)
        if run.returncode != 0:
            sys.exit(run.stdout + run.stderr)
        entries = json.loads(report.read_text())["benchmarks"]
    return {e["group"]: e["extra_info"] | {"ours": e["stats"]["data"]} for e in entries}


def nanoseconds(times: list[float], per: int) -> str:
    ns = np.median(times) / per * 1e9
    return f"{ns:>8.{2 if ns < 1000 else 0}f} ns"


def is_quick(race: dict) -> bool:
    return np.median(race["ours"]) / race["per"] <= race["enough"]


def print_table(results: dict[str, dict[str, dict]]) -> None:
    levels = "".join(f"{level:>11}" for level in results)
    print(f"{'Work (time a value, or a call), and peers':<45}{'Target':>7}{levels}")
    for work in next(iter(results.values())):
        races = [by_work[work] for by_work in results.values()]
        per = races[0]["per"]
        print(f"{work:<52}" + "".join(nanoseconds(race["ours"], per) for race in races))
        for peer, target in races[0]["targets"].items():
            ratios = [np.median(np.divide(race["peers"][peer], race["ours"])) for race in races]
            cells = "".join(
                f"{x:>9.2f}x{'!' if target and x < target and not is_quick(race) else ' '}"
                for x, race in zip(ratios, races, strict=True)
            )
            own = nanoseconds([race["peers"][peer] for race in races], per)
            print(f"    {peer:<30}{own}{f'{target:.3g}x' if target else '':>7}{cells}")
    print("! marks a missed target.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--level", choices=LEVELS, action="append", help="default: all")
    arguments, pytest_arguments = parser.parse_known_args()
    environment = numpy_at_its_best()
    results = {}
    for level in LEVELS[: LEVELS.index(og.cpu_level()) + 1]:
        if level in (arguments.level or LEVELS):
            print(f"Timing at {level}", file=sys.stderr, flush=True)
            results[level] = measure(environment | {"OGIVE_CPU": level}, pytest_arguments)
    print_table(results)


if __name__ == "__main__":
    main()
