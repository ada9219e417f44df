"""Print the peak memory of a large group, and the command's at one size and at ten times that.

It needs Linux or macOS, and 4 GB of temporary space.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from command_speed import run, summary, write_log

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
    seconds, _, peak = run(*arguments)
    print(f"{name:<48}{seconds:>7.1f} s{peak:>7.0f} MB")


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
        path.unlink()
        for name in "log.csv", "log.jsonl":
            for millions in 5, 50:
                path = write_log(Path(folder) / name, 10**6, 200, copies=millions)
                measure(f"ogive summary --by, {millions} million rows, {name}", *summary(path))
            path.unlink()


if __name__ == "__main__":
    main()
