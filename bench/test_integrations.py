"""Groups, windows, the command and the import beside their peers."""

import subprocess
import sys

import numpy as np
import pandas as pd
import peers
import pytest

import ogive as og


@pytest.mark.parametrize("kind", ["integer", "text"])
def test_groups(race, lognormal, kind):
    keys = np.random.default_rng(2).integers(100, size=10**6)
    frame = pd.DataFrame(
        {"key": keys if kind == "integer" else keys.astype(str), "x": lognormal[: 10**6]}
    )

    def ours():
        group = og.AgentGroup()
        group.add(frame["x"], frame["key"])
        return group.quantile(0.99)

    rivals = {"pandas": (lambda: frame.groupby("key")["x"].quantile(0.99), 3)}
    race(f"AgentGroup, 100 {kind} keys", ours, rivals, per=10**6, rounds=15)


def test_window(race, lognormal):
    def feed(summary):
        for chunk in peers.chunks(lognormal):
            summary.add(chunk)

    race(
        "WindowAgent(1,000,000).add, chunks of 10,000",
        lambda: feed(og.WindowAgent(10**6)),
        {"IQAgent": (lambda: feed(og.IQAgent()), 1 / 3)},
        per=len(lognormal),
        rounds=7,
    )


def python(*arguments):
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True)


@pytest.mark.parametrize("style", [".6f", ".17g"])
def test_command(race, lognormal, tmp_path, style):
    path = tmp_path / "column.txt"
    path.write_text("\n".join(format(x, style) for x in lognormal.tolist()))
    peer = f"import pandas; pandas.read_csv({str(path)!r}, header=None)"
    race(
        f"ogive summary, 10 million lines of %{style}",
        lambda: python("-m", "ogive", "summary", path),
        {"pandas.read_csv": (lambda: python("-c", peer), 1)},
        per=len(lognormal),
    )


def test_import(race):
    rivals = {"import numpy": (lambda: python("-c", "import numpy"), None)}
    race("import ogive", lambda: python("-c", "import ogive"), rivals, rounds=31)
