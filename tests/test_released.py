"""What was written against version 0.1, or pickled by it, still works."""

import copy
import json
import pickle
import re
from pathlib import Path

import pytest
from released import program

import ogive as og

FOLDER = Path(program.__file__).parent


def recorded(name):
    return json.loads((FOLDER / f"{name}.json").read_text())


@pytest.mark.filterwarnings("ignore::ogive.OgiveWarning", "ignore:numpy.core:DeprecationWarning")
@pytest.mark.parametrize("pickled", [False, True])
def test_a_released_program_gives_the_released_answers(pickled):
    made = pickle.loads((FOLDER / "objects.pickle").read_bytes()) if pickled else program.objects()
    found = program.answers(made)
    for name, right in recorded("answers").items():
        assert found[name] == pytest.approx(right, rel=1e-7), name


@pytest.mark.filterwarnings("ignore::ogive.OgiveWarning")
def test_instances_and_functions_are_pickled_by_public_names():
    made = program.objects() | {"classes": [og.median, og.mcmc.gibbs, og.OgiveWarning("x")]}
    for protocol in 2, pickle.HIGHEST_PROTOCOL:
        data = pickle.dumps(made, protocol)
        assert not re.search(rb"ogive[.\w]*\._", data)
        assert program.answers(pickle.loads(data)) == program.answers(copy.deepcopy(made))


def test_every_released_parameter_keeps_its_name_place_and_default():
    found = program.signatures()
    for name, released in recorded("signatures").items():
        assert name in found
        if released is None:
            continue
        released = [
            x.replace("self POSITIONAL_ONLY", "self POSITIONAL_OR_KEYWORD") for x in released
        ]
        for place, parameter in enumerate(released):
            # A parameter may gain a default.
            wanted = parameter.removesuffix("<class 'inspect._empty'>")
            among = found[name] if "KEYWORD_ONLY" in wanted else found[name][place : place + 1]
            assert any(now.startswith(wanted) for now in among), (name, parameter)
        added = [now for now in found[name] if "_empty" in now and "VAR_" not in now]
        assert set(added) <= set(released), name
