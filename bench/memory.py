"""Print the peak memory of a large group, and the command's time and memory on two files.

It needs Linux or macOS, and 1 GB of temporary space.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

WRITE = """
import sys, numpy as np
text = "".join(map("{:.6f}\\n".format, np.random.default_rng(1).lognormal(0, 2, 10**6).tolist()))
with open(sys.argv[1], "w") as file:
    file.writelines([text] * int(sys.argv[2]))
"""
GROUP = """
import numpy as np, ogive as og
rng = np.random.default_rng(1)
values, keys = rng.random(10**7), rng.integers(10**6, size=10**7)
"""


def measure(name: str, *arguments: object) -> None:
    start = time.perf_counter()
    process = subprocess.Popen([sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL)
    _, process.returncode, usage = os.wait4(process.pid, 0)
    if process.returncode:
        sys.exit(f"{name} failed")
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(f"{name:<40}{time.perf_counter() - start:>7.1f} s{peak / 1e6:>7.0f} MB")


def main() -> None:
    measure("10 million values and their keys", "-c", GROUP)
    grouping = "group = og.AgentGroup(); group.add(values, keys); group.table([0.5, 0.99])"
    measure("The same, grouped by a million keys", "-c", GROUP + grouping)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "column.txt"
        for millions in 10, 100:
            subprocess.run([sys.executable, "-c", WRITE, path, str(millions)], check=True)
            measure(f"ogive summary, {millions} million lines", "-m", "ogive", "summary", path)
            peer = f"import pandas; pandas.read_csv({str(path)!r}, header=None)"
            measure(f"pandas.read_csv, {millions} million lines", "-c", peer)


if __name__ == "__main__":
    main()
