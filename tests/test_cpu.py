import os
import subprocess
import sys
from pathlib import Path

import pytest
from support import python

import ogive as og

LEVELS = ["baseline", "avx2", "avx512"]
AVAILABLE = LEVELS[: LEVELS.index(og.cpu_level()) + 1]

DIGEST = f"""
import hashlib, sys, warnings
warnings.simplefilter("ignore", og.OgiveWarning)
sys.path.append({str(Path(__file__).parents[1] / "bench")!r})
import workloads
digest = hashlib.sha256()
p = np.linspace(0, 1, 101)
for _, x in workloads.hard_streams(100_000):
    x[::97] *= 0.0  # zeros of both signs
    agents = og.IQAgent(), og.IQAgent(50), og.ClassicIQAgent()
    for agent in *agents, og.ClassicIQAgent(interpolation="logit"):
        agent.add(x)
        agent.add(x[:9999].clip(-1e30, 1e30).astype(np.float32))
        digest.update(agent.to_bytes() + agent.quantile(p).tobytes())
    agents[0].add(x[:20_000], weights=np.arange(20_000) % 7 / 3)
    agents[0].merge(agents[1])
    digest.update(agents[0].to_bytes())
    long = np.tile(x, 3)
    for result in (
        og.quantile(long, 0.01), og.quantile(long, p), og.median(x.reshape(-1, 100), 1),
        og.partition(x, [5, 50_000]), og.partition(x.reshape(-1, 50), 7),
    ):
        digest.update(result.tobytes())
y = np.random.default_rng(1).lognormal(size=40_000)
for statistic in og.stats.Kurtosis(), og.stats.TVaR(0.9), og.stats.IQR(), np.ptp:
    result = og.bootstrap(y, statistic, n_resamples=50, method="normal", rng=1)
    digest.update(result.bootstrap_distribution.tobytes())
digest.update(og.simulate(lambda r, n: r.random((n, 2)), n=50_000, rng=1).agent.to_bytes())
moments = og.Moments(4)
moments.add(y.reshape(-1, 4))
digest.update(moments.to_bytes() + moments.kurtosis.tobytes())
print(digest.hexdigest())
"""


@pytest.mark.parametrize("level", AVAILABLE)
def test_the_variable_caps_the_level(level):
    assert python("print(og.cpu_level())", OGIVE_CPU=level.upper()).stdout.strip() == level


@pytest.mark.skipif(sys.platform != "linux", reason="asks Linux what the CPU has")
def test_the_level_is_the_best_that_the_cpu_has():
    flags = set(Path("/proc/cpuinfo").read_text().split())
    v3 = flags >= {"avx2", "bmi1", "bmi2", "fma", "f16c", "movbe", "abm"}
    v4 = v3 and flags >= {"avx512f", "avx512cd", "avx512dq", "avx512bw", "avx512vl"}
    assert python("print(og.cpu_level())", OGIVE_CPU="").stdout.strip() == LEVELS[v3 + v4]


def test_an_unknown_level_is_refused():
    assert "OGIVE_CPU must be 'baseline', 'avx2' or 'avx512'" in python("", OGIVE_CPU="sse9").stderr


def test_every_level_gives_the_same_bits():
    runs = [python(DIGEST, OGIVE_CPU=level) for level in AVAILABLE]
    assert [run.stderr for run in runs] == [""] * len(runs)
    assert len({run.stdout for run in runs}) == 1


@pytest.mark.parametrize("level", AVAILABLE[:-1])
def test_kernel_tests_pass_at_lower_levels(level):
    run = subprocess.run(
        [sys.executable, "-m", "pytest", "-qx", "-m", "kernels", "-p", "no:cacheprovider"],
        cwd=Path(__file__).parents[1],
        env=os.environ | {"OGIVE_CPU": level},
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stdout
