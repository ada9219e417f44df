"""Run the benchmark suites at each CPU level, and print how many times as fast ogive is.

Each contender's time is its best of all rounds. Peers do not depend on ogive's level, so theirs is
the best at any level; NumPy's AVX-512 code is off below the top one, so its faster sort counts.
Other arguments go to pytest: try `-k merge`.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

import ogive as og

LEVELS = ("baseline", "avx2", "avx512")


def measure(level: str, pytest_arguments: list[str]) -> list[dict]:
    environment = os.environ | {"OGIVE_CPU": level, "POLARS_MAX_THREADS": "1"}
    if level != "avx512" and og.cpu_level() == "avx512":
        environment["NPY_DISABLE_CPU_FEATURES"] = "X86_V4 AVX512_ICL AVX512_SPR"
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder) / "report.json"
        command = [sys.executable, "-m", "pytest", "-q", "-W", "default", Path(__file__).parent]
        command += [f"--benchmark-json={report}", "--benchmark-quiet", *pytest_arguments]
        run = subprocess.run(command, env=environment, capture_output=True, text=True)
        if run.returncode != 0:
            sys.exit(run.stdout + run.stderr)
        return json.loads(report.read_text())["benchmarks"]


def print_table(times: dict, targets: dict, levels: list[str]) -> None:
    header = "".join(f"{level:>11}" for level in levels)
    print(f"{'Work (ns a value, or a call)':<44}{'Peer':<12}{'ns':>10}{'Target':>8}{header}")
    for work, row in times.items():
        ours = [row.pop(level) for level in levels]
        print(f"{work:<74}" + "".join(f"{ns:>8.4g} ns" for ns in ours))
        for peer, ns in row.items():
            target = targets[work, peer]
            ratios = "".join(
                f"{ns / own:>9.2f}x{'!' if target and ns / own < target else ' '}" for own in ours
            )
            print(f"{'':<44}{peer:<12}{ns:>10.4g}{f'{target:.3g}x' if target else '':>8}{ratios}")
    print("! marks a missed target.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--passes", type=int, default=1, help="more steady a noisy machine")
    parser.add_argument("--level", choices=LEVELS, action="append", help="default: all")
    arguments, pytest_arguments = parser.parse_known_args()
    available = LEVELS[: LEVELS.index(og.cpu_level()) + 1]
    levels = [level for level in available if level in (arguments.level or LEVELS)]

    times: dict = defaultdict(dict)
    targets = {}
    for level in levels * arguments.passes:
        print(f"Timing at {level}", file=sys.stderr, flush=True)
        for entry in measure(level, pytest_arguments):
            work, info = entry["group"], entry["extra_info"]
            who = level if info["who"] == "ogive" else info["who"]
            ns = entry["stats"]["min"] / info["per"] * 1e9
            times[work][who] = min(ns, times[work].get(who, ns))
            targets[work, who] = info["target"]
    print_table(times, targets, levels)


if __name__ == "__main__":
    main()
