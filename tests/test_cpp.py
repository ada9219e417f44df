"""The core built without Python: its own tests, and programs that find it or embed it."""

import os
import re
import subprocess
import sysconfig
from pathlib import Path

import pytest

import ogive as og

ROOT = Path(__file__).parents[1]
EMBEDDED = ROOT / "tests" / "cpp" / "embedded"
PATH = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])

pytestmark = pytest.mark.xdist_group("cpp")


def run(*command):
    done = subprocess.run(command, env=os.environ | {"PATH": PATH}, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def build(source, folder, *settings):
    run("cmake", "-S", source, "-B", folder, "-G", "Ninja", *settings)
    run("cmake", "--build", folder, "--parallel", str(os.cpu_count()))
    return folder


@pytest.fixture(scope="module")
def host(tmp_path_factory):
    """One build serves every test: a project that embeds the core as scikit-build-core would.

    SKBUILD is how that shows itself. `run.py package` tries the real one.
    """
    settings = "SKBUILD", "OGIVE_TESTS", "OGIVE_WERROR", "OGIVE_INSTALL"
    options = [f"-D{name}=ON" for name in (*settings, "CMAKE_DISABLE_FIND_PACKAGE_Python")]
    options += ["-DCMAKE_BUILD_TYPE=Release"]
    options += ["-DCMAKE_CXX_FLAGS_RELEASE=-O1"] * (os.name == "posix")
    return build(EMBEDDED, tmp_path_factory.mktemp("host"), *options)


@pytest.fixture(scope="module")
def core(host):
    return host / "ogive"


def test_the_core_s_own_tests_and_a_seeded_run_of_its_fuzzers(core):
    assert "100% tests passed" in run("ctest", "--test-dir", core, "--output-on-failure")


@pytest.fixture(scope="module")
def installed(core, tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed")
    run("cmake", "--install", core, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved")


def check_queue(program, path):
    printed = {k: float(v) for k, v in map(str.split, run(program, path).splitlines())}
    agent = og.IQAgent.load(path)
    found = agent.interval(0.99)
    assert (found.estimate, *found.confidence_interval, found.effective_sample_size) == tuple(
        printed[name] for name in ("p99", "low", "high", "effective_sample_size")
    )
    low, high = agent.interval(0.99, dependent=False).confidence_interval
    assert (low, high) == (printed["iid_low"], printed["iid_high"])
    width = printed["high"] - printed["low"]
    assert width > 5 * (high - low)
    assert abs(printed["p99"] - printed["theory"]) < width


def test_the_example_finds_the_package_and_prints_python_s_numbers(installed, tmp_path):
    build(ROOT / "examples" / "cpp", tmp_path, f"-DCMAKE_PREFIX_PATH={installed}")
    check_queue(tmp_path / "queue", tmp_path / "waits")


def test_programs_written_against_the_first_release_still_run(installed, tmp_path):
    build(ROOT / "tests" / "released", tmp_path, f"-DCMAKE_PREFIX_PATH={installed}")
    run(tmp_path / "listed_calls")
    printed = run(tmp_path / "monte_carlo", tmp_path / "agent").split()
    agent = og.IQAgent.load(tmp_path / "agent")
    assert agent.count == 10**6
    assert agent.quantile(0.99) == pytest.approx(float(printed[-1]), rel=1e-5)
    assert float(printed[1]) == pytest.approx(234.852092, abs=2 * float(printed[3]))


def test_a_python_package_can_embed_the_core(host, tmp_path):
    check_queue(host / "queue", tmp_path / "waits")


def test_only_a_build_of_the_core_alone_installs_it_unasked(tmp_path):
    for source, folder, installs in (ROOT, "alone", True), (EMBEDDED, "host", False):
        run("cmake", "-S", source, "-B", tmp_path / folder, "-G", "Ninja")
        rules = "".join(
            path.read_text() for path in (tmp_path / folder).rglob("cmake_install.cmake")
        )
        assert ("ogiveTargets" in rules) == installs


def test_public_headers_include_no_private_one():
    public = ROOT / "cpp" / "include"
    for header in public.rglob("*.hpp"):
        for name in re.findall(r'#include "(.*)"', header.read_text()):
            assert (public / name).exists(), header
