import copy
import json
import os
import pickle
import struct
from pathlib import Path

import numpy as np
import pytest
from support import GRID, filled, never_decreases, python, resealed

import ogive as og

FIXTURES = Path(__file__).parents[1] / "fixtures"
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files and limits")


def small(kind, rng):
    settings = {"size": 12} if kind is og.IQAgent else {"probabilities": [0.1, 0.5, 0.9]}
    return filled(rng.normal(size=2060), kind, **settings)


@pytest.mark.parametrize("version", sorted(path.name for path in FIXTURES.iterdir()))
def test_what_earlier_releases_saved_opens_whole(version):
    expected = json.loads((FIXTURES / version / "expected.json").read_text())
    for name, facts in expected.items():
        path = FIXTURES / version / name
        kind = getattr(og, facts["class"])
        saved = pickle.loads(path.read_bytes()) if path.suffix == ".pickle" else kind.load(path)
        assert type(saved) is kind
        for attribute, value in facts["attributes"].items():
            np.testing.assert_allclose(getattr(saved, attribute), value, rtol=1e-12)
        if deciles := facts.get("deciles 1, 5 and 9"):  # of the data, by NumPy
            assert saved.cdfinv([0.1, 0.5, 0.9]) == pytest.approx(deciles, abs=facts["tolerance"])
            if kind is og.IQAgent:
                low, high = saved.bounds([0.1, 0.5, 0.9], method="inverted_cdf")
                for inside in deciles, saved.cdfinv([0.1, 0.5, 0.9]):
                    assert np.all((low <= inside) & (inside <= high))
        if medians := facts.get("medians"):
            assert {str(key): value for key, value in saved.quantile(0.5).items()} == medians
        again = saved.to_bytes()
        if version == f"v{again[6]}":
            assert again in path.read_bytes()


@pytest.mark.parametrize("values", [[], [-3, -2, -1], np.arange(12_345.0)])
def test_files_round_trip(kind, values, tmp_path):
    agent = filled(values, kind, nan_policy="omit")
    agent.save(tmp_path / "agent")
    loaded = kind.load(str(tmp_path / "agent"))
    assert loaded.to_bytes() == agent.to_bytes()
    assert repr(loaded) == repr(agent)
    assert not len(values) or loaded.max == values[-1]
    assert os.listdir(tmp_path) == ["agent"]


class Tagged(og.IQAgent):
    pass


@pytest.mark.parametrize(
    "clone", [copy.copy, copy.deepcopy, lambda a: pickle.loads(pickle.dumps(a))]
)
def test_a_copy_is_independent_and_keeps_its_class(clone):
    agent = filled([1, 2], Tagged)
    agent.tag = "latency"
    twin = clone(agent)
    twin.add(3)
    assert (type(twin), twin.tag, twin.count, agent.count) == (Tagged, "latency", 3, 2)


def test_every_truncation_and_altered_byte_is_refused(kind, rng):
    data = small(kind, rng).to_bytes()
    for i in range(len(data)):
        with pytest.raises(ValueError, match="truncated"):
            kind.from_bytes(data[:i])
        altered = bytearray(data)
        altered[i] ^= 0x10
        with pytest.raises(ValueError, match="checksum" if i >= 20 else "."):
            kind.from_bytes(altered)


def test_each_cause_is_named(kind, tmp_path):
    data = filled([1], kind).to_bytes()
    other = og.ClassicIQAgent if kind is og.IQAgent else og.IQAgent
    for bad, cause in [
        (b"PK\x03\x04" + bytes(100), "not saved by ogive"),
        (data[:6] + b"\x03\x00" + data[8:], "version 3 is newer.*upgrade"),
        (other().to_bytes(), f"expected {kind.__name__}, found {other.__name__}"),
        (data + b"\n", "trailing bytes"),
        (data[:12] + struct.pack("<Q", 2**60) + data[20:], "truncated"),
    ]:
        with pytest.raises(ValueError, match=cause):
            kind.from_bytes(bad)
        (tmp_path / "bad").write_bytes(bad)
        with pytest.raises(ValueError, match=f"cannot load .*bad: .*{cause}"):
            kind.load(tmp_path / "bad")


def test_a_huge_length_is_refused_before_it_is_allocated():
    huge, classic = struct.pack("<Q", 2**60), og.ClassicIQAgent().to_bytes()
    old = (FIXTURES / "v1" / "iq.ogive").read_bytes()

    def number(x):
        length = f"{x.bit_length() + 1:b}"
        return "0" * (len(length) - 1) + "1" + length[:0:-1] + f"{x:b}"[:0:-1]

    def new(bits):
        start = "001" + number(0) + number(0) + number(1000) + "0" * 14
        return og.IQAgent().to_bytes()[:20] + int((start + bits)[::-1], 2).to_bytes(44, "little")

    for kind, data in [
        (og.ClassicIQAgent, classic[:-12] + huge + classic[-4:]),
        (og.IQAgent, old[:63] + huge + old[71:]),  # the knots
        (og.IQAgent, old[:-12] + huge + old[-4:]),  # the weights
        (og.IQAgent, new(number(2**60))),  # the knots
        (og.IQAgent, new(number(0) + number(2**60))),  # the buffer
    ]:
        with pytest.raises(ValueError, match="length exceeds the payload"):
            kind.from_bytes(resealed(data))


def test_wrong_types_are_named(kind):
    with pytest.raises(TypeError, match="data must be bytes"):
        kind.from_bytes("text")
    with pytest.raises(TypeError, match="path must be"):
        kind.load(0)


def test_resealed_damage_is_refused_or_harmless(kind, rng):
    data = small(kind, rng).to_bytes()
    more = rng.normal(size=3000)
    words = [struct.pack("<d", x) for x in (0, -1, 1e308, np.inf, np.nan, 0.5, 1e-320)]
    opened = 0
    for _ in range(2000):
        altered = bytearray(data)
        at = rng.integers(20, len(data) - 12)
        patch = words[rng.integers(len(words))] if rng.random() < 0.5 else rng.bytes(1)
        altered[at : at + len(patch)] = patch
        try:
            agent = kind.from_bytes(resealed(altered))
        except ValueError:
            continue
        opened += 1
        if agent.count + agent.n_omitted < 2**61:
            agent.merge(agent)
        agent.add(more)
        assert never_decreases(agent.quantile(GRID))
        assert never_decreases(agent.cdf(GRID))
    assert 100 < opened < 1900


@posix
@pytest.mark.parametrize("signal_action", ["SIG_IGN", "SIG_DFL"], ids=["full disk", "crash"])
def test_a_failed_save_leaves_the_old_file_whole(signal_action, tmp_path):
    path = tmp_path / "agent"
    filled([1, 2, 3]).save(path)
    run = python(
        "import resource, signal\n"
        "agent = og.IQAgent(); agent.add(range(5000))\n"
        f"signal.signal(signal.SIGXFSZ, signal.{signal_action})\n"
        "resource.setrlimit(resource.RLIMIT_CORE, (0, 0))\n"
        "resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))\n"
        f"agent.save({str(path)!r})"
    )
    assert run.returncode != 0
    assert og.IQAgent.load(path).count == 3
    if signal_action == "SIG_IGN":
        assert f"File too large: {str(path)!r}" in run.stderr
        assert os.listdir(tmp_path) == ["agent"]


@posix
def test_saving_keeps_links_and_permissions(tmp_path):
    (tmp_path / "real").touch(0o600)
    (tmp_path / "link").symlink_to("real")
    filled([1]).save(tmp_path / "link")
    assert (tmp_path / "link").is_symlink()
    assert (tmp_path / "real").stat().st_mode & 0o777 == 0o600
    assert og.IQAgent.load(tmp_path / "real").count == 1


def test_a_missing_folder_is_named(tmp_path):
    with pytest.raises(FileNotFoundError, match="nowhere"):
        og.IQAgent().save(tmp_path / "nowhere" / "agent")


@posix
def test_a_read_only_file_is_not_replaced(tmp_path):
    filled([1]).save(path := tmp_path / "agent")
    path.chmod(0o444)
    with pytest.raises(PermissionError, match="agent"):
        filled([1, 2]).save(path)
    assert (og.IQAgent.load(path).count, os.listdir(tmp_path)) == (1, ["agent"])


@pytest.mark.skipif(os.name != "posix" or os.geteuid() != 0, reason="needs the superuser")
def test_saving_keeps_the_owner_and_the_group(tmp_path):
    (path := tmp_path / "agent").touch()
    os.chown(path, 1234, 5678)
    filled([1]).save(path)
    assert (path.stat().st_uid, path.stat().st_gid, og.IQAgent.load(path).count) == (1234, 5678, 1)
