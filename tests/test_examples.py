import re
from pathlib import Path

import numpy as np
import pytest
import workloads
from scipy import integrate, optimize
from support import example


def numbers_in(run):
    assert run.stderr == ""
    rows = [re.findall(r"-?\d+\.\d+", line) for line in run.stdout.splitlines()]
    return [list(map(float, row)) for row in rows if row]


def test_the_portfolio_s_risk_measures_are_right_to_one_percent():
    def survival(x):  # of the sum of the two gammas, in closed form
        return x / 50 * np.exp(-x / 200) + (5 + x / 100) * np.exp(-x / 100) - 4 * np.exp(-x / 200)

    at_risk = optimize.brentq(lambda x: survival(x) - 0.01, 400, 4000)
    shortfall = at_risk + integrate.quad(survival, at_risk, 1e5)[0] / 0.01
    assert integrate.quad(survival, 400, 1e5)[0] == pytest.approx(234.852092)
    truths = 234.852092, at_risk - 400, shortfall - 400
    for (estimate, low, high), truth in zip(numbers_in(example("portfolio")), truths, strict=True):
        assert 0.99 * estimate - 0.1 < low < truth < high < 1.01 * estimate + 0.1  # as printed


def test_the_simpy_model_matches_queueing_theory():
    pytest.importorskip("simpy")

    def survival(t):  # of the time in an M/M/2 queue at load 0.6, where 45% must wait
        return 0.55 * np.exp(-t) + 0.45 * (5 * np.exp(-0.8 * t) - 4 * np.exp(-t))

    apart, shared = np.log(20) / 0.4, optimize.brentq(lambda t: survival(t) - 0.05, 0, 50)
    rows = numbers_in(example("service"))
    for (_, low, high), truth in zip(rows, (apart, shared, shared / apart), strict=True):
        assert low < truth < high
    assert rows[-1][-1] < 1


def test_four_methods_agree_on_the_revenue():
    rows = numbers_in(example("revenue"))
    assert len(rows) == 4
    assert all(low < 30 < high < low + 2 for _, _, low, high in rows)


def test_the_demo_runs_on_its_own_values():
    output = example("stream", "-n", "200000").stdout
    assert "200,000 values" in output
    assert "million values a second" in output


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_demo_reads_text(tmp_path, encoding):
    (tmp_path / "x.txt").write_bytes("time\r\n1.5\r\n\r\n7\r\nnan\r\n-2\r\n".encode(encoding))
    assert "3 values from -2 to 7; 1 NaN left out" in example("stream", tmp_path / "x.txt").stdout


@pytest.mark.parametrize(
    ("text", "cause"), [("1,5\n2\n", "line 1: '1,5'"), ("ms\nn/a\n2\n", "line 2: 'n/a'")]
)
def test_the_demo_names_a_bad_line(tmp_path, text, cause):
    (tmp_path / "x.txt").write_text(text)
    run = example("stream", tmp_path / "x.txt")
    assert run.returncode == 1
    assert f"{cause} is not one number" in run.stderr


def test_the_insurance_example_finds_the_law_that_it_generated():
    run = example("insurance")
    gamma, pareto, *_ = numbers_in(run)
    assert gamma[3] < 0.01 < pareto[3]
    assert "prefers Pareto" in run.stdout


@pytest.mark.shared
def test_the_insurance_example_on_the_wisconsin_claims():
    path = workloads.SHARED / "data" / "wisconsin_2010.csv"
    x = np.loadtxt(path, delimiter=",", skiprows=1, usecols=0)
    run = example("insurance", path)
    gamma, pareto, *measures = numbers_in(run)
    assert (gamma[2], pareto[2]) == (0.263867, 0.047827)
    assert "prefers Pareto" in run.stdout
    truths = (
        np.minimum(x, 1000).sum() / x.sum(),
        np.sort(x)[1308],
        x[x > np.quantile(x, 0.95)].mean(),
    )
    for (estimate, low, high), truth in zip(measures, truths, strict=True):
        assert low < estimate == round(truth, 3) < high


def test_the_insurance_example_names_a_bad_line(tmp_path):
    (tmp_path / "x.csv").write_text("claim\n12.5\n1,5\n")
    assert "line 3" in example("insurance", tmp_path / "x.csv").stderr


def test_a_saved_agent_still_describes_its_law():
    *rows, (pvalue,), moments = numbers_in(example("round_trip"))
    assert len(rows) == 5
    assert all(low < law < high for _, law, _, low, high in rows)
    assert pvalue > 0.1
    assert moments == pytest.approx([50, 20], abs=0.5)


def test_every_example_is_run():
    tests = Path(__file__).read_text(encoding="utf-8")
    scripts = list((Path(__file__).parents[1] / "examples").glob("*.py"))
    assert scripts
    assert [path.name for path in scripts if f'example("{path.stem}"' not in tests] == []
