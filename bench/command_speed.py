"""Time `ogive summary` as a whole process, beside Polars and DuckDB on one thread.

Each figure is the best of some runs. It needs Linux or macOS, and 600 MB of temporary space.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

WRITE = """
import sys, numpy as np, polars as pl
path, rows, keys, copies = sys.argv[1], *map(int, sys.argv[2:])
rng = np.random.default_rng(1)
routes = pl.Series([f"/api/item/{i}" for i in range(keys)])
frame = pl.DataFrame({
    "time": 1_700_000_000_000 + np.arange(rows),
    "route": routes.gather(rng.integers(keys, size=rows)),
    "status": rng.choice([200, 404, 500], rows, p=[0.95, 0.04, 0.01]),
    "latency": rng.lognormal(3, 1, rows).round(3),
})
with open(path, "wb") as file:
    for copy in range(copies):
        if path.endswith("csv"):
            frame.write_csv(file, include_header=not copy)
        else:
            frame.write_ndjson(file)
"""
POLARS = """
import sys, polars as pl
x = pl.col("latency")
rows = (pl.scan_csv if sys.argv[1].endswith("csv") else pl.scan_ndjson)(sys.argv[1])
totals = x.len().alias("count"), x.mean().alias("mean"), x.min().alias("min"), x.max().alias("max")
quantiles = (x.quantile(p).alias(str(p)) for p in (0.5, 0.99))
print(rows.group_by("route").agg(*totals, *quantiles).collect().write_csv())
"""
DUCKDB = """
import sys, duckdb
print(duckdb.connect(config={"threads": 1}).execute(f'''
    select route, count(latency), avg(latency), min(latency), max(latency),
    quantile_disc(latency, [0.5, 0.99]) from '{sys.argv[1]}' group by route''').fetchall())
"""


def write_log(path: Path, rows: int, keys: int, copies: int = 1) -> Path:
    """Write a log of four columns: as CSV if the name says so, and otherwise as JSON lines."""
    subprocess.run([sys.executable, "-c", WRITE, *map(str, (path, rows, keys, copies))], check=True)
    return path


def run(*arguments: object) -> tuple[float, float, float]:
    """Run Python, and give the seconds on the clock and of CPU, and the peak memory in MB."""
    start = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, *map(str, arguments)],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        env=os.environ | {"POLARS_MAX_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"},
    )
    with process.stderr as stream:
        notes = stream.read().decode()
    _, process.returncode, usage = os.wait4(process.pid, 0)
    if process.returncode:
        sys.exit(notes)
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime, peak / 1e6


def summary(path: Path, *options: object) -> list[object]:
    return ["-m", "ogive", "summary", path, "--column", "latency", "--by", "route", *options]


def race(title: str, entries: dict[str, list[object]], repeats: int) -> None:
    """The entries take turns, so that a busy spell slows them alike."""
    rounds = [[run(*arguments) for arguments in entries.values()] for _ in range(repeats)]
    best = [[*map(min, zip(*runs, strict=True))] for runs in zip(*rounds, strict=True)]
    print(f"\n{title:<50}{'clock':>8}{'CPU':>10}{'memory':>10}{'over the first':>16}")
    for name, (clock, cpu, peak) in zip(entries, best, strict=True):
        print(f"  {name:<48}{clock:>6.2f} s{cpu:>8.2f} s{peak:>7.0f} MB{clock / best[0][0]:>16.2f}")


def against_peers(path: Path, rows: int, repeats: int) -> None:
    write_log(path, rows, 200)
    entries = {
        "ogive": summary(path, "-p", 0.5, 0.99),
        "ogive --workers 2": summary(path, "-p", 0.5, 0.99, "--workers", 2),
        "Polars": ["-c", POLARS, path],
        "DuckDB": ["-c", DUCKDB, path],
    }
    race(f"{path.name}: {rows:,} rows, 200 keys", entries, repeats)
    path.unlink()


def many_keys(folder: Path, repeats: int) -> None:
    paths = {keys: write_log(folder / f"{keys}.csv", 10**6, keys) for keys in (100, 10_000)}
    for style in [], ["--json"], ["--csv"]:
        entries = {f"{keys:,} keys": summary(path, *style) for keys, path in paths.items()}
        race(f"A million rows, 8 quantiles, {''.join(style) or 'text'}", entries, repeats)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["csv", "jsonl", "keys"])
    parser.add_argument("--rows", type=int, default=5_000_000)
    parser.add_argument("--repeats", type=int, default=5)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        for part in [arguments.only] if arguments.only else ["csv", "jsonl", "keys"]:
            if part == "keys":
                many_keys(Path(name), arguments.repeats)
            else:
                against_peers(Path(name) / f"log.{part}", arguments.rows, arguments.repeats)


if __name__ == "__main__":
    main()
