"""The command allows for dependence, shows the effective size, and can be told not to."""

import json

import numpy as np
import pytest
from subjects import SMOOTH, P
from support import filled

from ogive._command.main import main


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Run the command in an empty folder, and give what it printed and its notes."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        assert main([*arguments, "-p", str(P)]) == 0
        return capsys.readouterr()

    return run


@pytest.fixture
def x(run, rng):
    values = SMOOTH.draw(rng, 20_000)
    np.savetxt("data", values)
    return values


def row(result):
    low, high = result.confidence_interval
    size = result.effective_sample_size or result.n
    return {
        "p": P,
        "estimate": result.estimate,
        "low": low,
        "high": high,
        "effective_sample_size": size,
    }


@pytest.mark.parametrize(("flags", "dependent"), [((), True), (("--independent",), False)])
def test_json_has_the_library_s_numbers_also_from_a_saved_agent(run, x, flags, dependent):
    expected = [row(filled(x).interval(P, dependent=dependent))]
    for arguments in ("summary", "data", "--save", "agent"), ("show", "agent"), ("merge", "agent"):
        assert json.loads(run(*arguments, "--json", *flags).out)["quantiles"] == expected


def test_the_table_has_a_column_for_the_effective_size(run, x):
    size = filled(x).interval(P).effective_sample_size
    for flags, expected in ((), round(size)), (("--independent",), x.size):
        *_, header, line = run("summary", "data", *flags).out.splitlines()
        assert header.endswith("effective n")
        assert int(line.split()[-1]) == expected


@pytest.mark.parametrize(
    ("values", "words"),
    [
        (lambda x: x + np.linspace(0, 5, x.size), "drifts"),
        (lambda x: x[::200].repeat(100), "too short for the 0.9 quantile"),
        (lambda x: x[:900], "serial dependence"),
        (np.sort, "sorted order"),
    ],
)
def test_a_doubt_is_a_note_that_independent_silences(run, x, values, words):
    np.savetxt("data", values(x))
    out, err = run("summary", "data", "--json")
    assert json.loads(out)["count"] == values(x).size
    assert words in err
    assert "dependent=" not in err
    assert run("summary", "data", "--independent").err == ""


def test_one_note_names_the_keys_that_share_a_doubt(run, x, tmp_path):
    streams = {"steady": x, "up": np.sort(x[:2000]), "down": -np.sort(x[:2000])}
    lines = [f"{key},{value}" for key, values in streams.items() for value in values]
    (tmp_path / "data.csv").write_text("\n".join(["key,value", *lines]))
    out, err = run("summary", "data.csv", "--by", "key", "--json")
    assert json.loads(out)["steady"]["quantiles"] == [row(filled(x).interval(P))]
    (note,) = err.splitlines()
    assert all(word in note for word in ("'up'", "'down'", "--independent"))
    assert "'steady'" not in note


def test_an_agent_with_weights_has_no_effective_size(run, x):
    agent = filled(x)
    agent.add([1], weights=[0.5])
    agent.save("agent")
    (found,) = json.loads(run("show", "agent", "--json").out)["quantiles"]
    assert (found["low"], found["high"], found["effective_sample_size"]) == (None, None, None)
