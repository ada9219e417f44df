"""The core built without Python: its own tests, and a program that finds it once installed."""

import os
import subprocess
import sysconfig
from pathlib import Path

import pytest

import ogive as og

ROOT = Path(__file__).parents[1]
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
def core(tmp_path_factory):
    settings = "OGIVE_TESTS", "OGIVE_WERROR", "CMAKE_DISABLE_FIND_PACKAGE_Python"
    quick = ["-DCMAKE_CXX_FLAGS_RELEASE=-O1"] * (os.name == "posix")
    return build(
        ROOT, tmp_path_factory.mktemp("core"), *quick, *(f"-D{name}=ON" for name in settings)
    )


def test_the_core_s_own_tests_and_a_seeded_run_of_its_fuzzers(core):
    assert "100% tests passed" in run("ctest", "--test-dir", core, "--output-on-failure")


def test_an_installed_core_is_found_and_its_agent_opens_in_python(core, tmp_path):
    run("cmake", "--install", core, "--prefix", tmp_path / "first")
    prefix = (tmp_path / "first").rename(tmp_path / "moved")
    program = build(ROOT / "examples" / "cpp", tmp_path / "build", f"-DCMAKE_PREFIX_PATH={prefix}")
    printed = run(program / "monte_carlo", tmp_path / "agent").split()
    agent = og.IQAgent.load(tmp_path / "agent")
    assert agent.count == 10**6
    assert agent.quantile(0.99) == pytest.approx(float(printed[-1]), rel=1e-5)
    assert float(printed[1]) == pytest.approx(234.852092, abs=2 * float(printed[3]))
