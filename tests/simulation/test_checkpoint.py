import os
import shutil
from pathlib import Path

import numpy as np
import pytest
from samplers import failing, lognormal, portfolio, two_outputs
from support import covers, interrupted, python, resealed

import ogive as og

OPTIONS = {"quantiles": [0.5, 0.99], "abs_error": 0.3, "rng": 5}


def ctrl_c(size):
    raise KeyboardInterrupt


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.ogive"


@pytest.mark.parametrize(
    ("how", "error"), [(ctrl_c, KeyboardInterrupt), (lambda n: np.full((n, 2), np.nan), ValueError)]
)
def test_a_run_stopped_again_and_again_ends_with_the_same_bits(how, error, path):
    for after in 0, 1, 4, 7, 10, 13, 21:
        with pytest.raises(error):
            og.simulate(failing(two_outputs, after, how), checkpoint=path, **OPTIONS)
    expected = og.simulate(two_outputs, **OPTIONS)
    assert og.simulate(two_outputs, checkpoint=path, workers=2, **OPTIONS) == expected
    assert og.simulate(failing(two_outputs, 1, ctrl_c), checkpoint=path, **OPTIONS) == expected
    assert os.listdir(path.parent) == [path.name]


def test_a_killed_run_goes_on_from_its_checkpoint(path):
    run = python(
        "import os, samplers\n"
        "doomed = samplers.failing(samplers.lognormal, 28, lambda n: os._exit(9))\n"
        f"og.simulate(doomed, n=100_000, rng=1, checkpoint={str(path)!r})",
        PYTHONPATH=str(Path(__file__).parent),
    )
    assert run.returncode == 9
    rest = failing(lognormal, 17, ctrl_c)  # the first batch again, and two stages of the five
    assert og.simulate(rest, n=100_000, checkpoint=path) == og.simulate(lognormal, n=100_000, rng=1)


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.filterwarnings("ignore:too few draws for the mean")
def test_ctrl_c_saves_first(workers, path):
    og.simulate(lognormal, n=9, rng=0)  # so that no import takes the time
    with interrupted():
        og.simulate(lognormal, n=10**12, rng=1, checkpoint=path, workers=workers)
    with pytest.raises(ValueError, match="n=1000000000000, not 9"):
        og.simulate(lognormal, n=9, checkpoint=path)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"abs_error": 0.2}, "abs_error=0.3, not 0.2"),
        ({"quantiles": 0.5}, r"quantiles=\[0.5, 0.99\], not 0.5"),
        ({"confidence_level": 0.9}, "confidence_level"),
        ({"size": 500}, "size=None, not 500"),
        ({"max_n": 10**6}, "max_n"),
        ({"rng": 6}, "another rng"),
        ({"sampler": portfolio}, "another sampler"),
        ({"sampler": two_outputs}, "another sampler"),
    ],
)
def test_other_settings_are_refused_by_name(change, cause, path):
    og.simulate(lognormal, checkpoint=path, **OPTIONS)
    before = path.read_bytes()
    with pytest.raises(ValueError, match=f"checkpoint .*run.ogive.*{cause}"):
        og.simulate(**{"sampler": lognormal, "checkpoint": path} | OPTIONS | change)
    assert path.read_bytes() == before


def test_a_sampler_with_its_own_randomness_can_resume(path, rng):
    first = og.simulate(lambda _, n: rng.random(n), n=999, checkpoint=path)
    assert og.simulate(lambda _, n: rng.random(n), n=999, checkpoint=path) == first


def test_another_file_is_never_overwritten(path):
    for data, cause in (b"notes", "not saved by ogive"), (og.IQAgent().to_bytes(), "found IQAgent"):
        path.write_bytes(data)
        with pytest.raises(ValueError, match=f"cannot be read.*{cause}"):
            og.simulate(lognormal, n=9, checkpoint=path)
        assert path.read_bytes() == data


def test_a_path_that_cannot_be_written_fails_before_any_draw(path):
    with pytest.raises(FileNotFoundError):
        og.simulate(failing(lognormal, 0, ctrl_c), n=9, checkpoint=path / "x")


@pytest.mark.parametrize(
    ("old", "new"), [(b'"left":0', b'"left":7'), (b'"row":[]', b'"row":77'), (b'"key"', b'"kay"')]
)
def test_a_damaged_header_is_refused(old, new, path):
    og.simulate(lambda rng, n: rng.random(n), n=999, rng=0, checkpoint=path)
    path.write_bytes(resealed(path.read_bytes().replace(old, new)))
    with pytest.raises(ValueError, match="corrupt data"):
        og.simulate(lambda rng, n: rng.random(n), n=999, rng=0, checkpoint=path)


@pytest.mark.parametrize("version", ["v1", "v2"])
def test_what_an_earlier_release_saved_is_taken_up(version, path):
    """The fixture is this run, stopped within its third stage."""
    shutil.copy(Path(__file__).parents[1] / "fixtures" / version / "run.checkpoint", path)
    sizes = []

    def uniform(rng, size):
        sizes.append(size)
        return rng.random((size, 2))

    result = og.simulate(uniform, n=4000, quantiles=0.9, size=50, rng=1, checkpoint=path)
    assert (result.n, sum(sizes[1:]), result.trace["n"][0]) == (4000, 2500, 500)
    assert covers(result.quantiles, 0.9)
