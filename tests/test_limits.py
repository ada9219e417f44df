"""Each limit of docs/limits.md, tried in a process that may use 3 GB and 20 s of CPU."""

import sys

import pytest
from support import python

KEPT, CALLS, DRAWS = 2**33, 10**9, 10**15
PAST = {
    "og.IQAgent(10**11)": 10**7,
    "og.AgentGroup(10**11)": 10**7,
    "og.WindowAgent(10, size=10**11)": 10**7,
    "og.WindowAgent(10**12, panes=10**11)": 10**4,
    "og.ClassicIQAgent(buffer_size=10**11)": 10**8,
    "og.HeapSelect(10**11)": 10**9,
    "og.Moments(10**11)": 4096,
    "agent.sample(10**11)": KEPT,
    "agent.rvs((10**6, 10**6))": KEPT,
    "og.Binned([0, 1], [1]).sample(10**11)": KEPT,
    "og.bootstrap(x, np.mean, n_resamples=10**11)": CALLS,
    "og.bootstrap(x, og.stats.Quantile(np.linspace(0, 1, 100)), n_resamples=10**9)": KEPT,
    "og.bootstrap(x, np.ptp, n_resamples=10**9, batch=10**9)": KEPT,
    "og.bootstrap(x, np.ptp, batch=10**11)": CALLS,
    "og.quantile_ci(x, 0.5, method='bootstrap', n_resamples=10**11)": CALLS,
    "og.sectioning(x, np.mean, sections=10**11)": 1000,
    "og.parametric_bootstrap(x, np.mean, stats.norm, n_resamples=10**11)": CALLS,
    "og.ks_test(x, stats.norm(), n_resamples=10**11)": CALLS,
    "og.monte_carlo_test(x, stats.norm(), np.mean, n_resamples=10**11)": CALLS,
    "og.cross_validate(x, np.mean, max, method='bootstrap', n_resamples=10**11)": CALLS,
    "og.random.inverse_transform(stats.norm(), 10**11)": KEPT,
    "og.random.accept_reject(stats.norm(), np.isfinite, 10**11)": KEPT,
    "og.random.accept_reject(stats.norm(), np.isfinite, 1, max_rejections=10**16)": DRAWS,
    "og.random.Discrete([1], [1]).sample(10**11)": KEPT,
    "og.random.Mixture([stats.norm()], [1]).sample(10**11)": KEPT,
    "og.random.LCG(5, 3, 16, 1).uniform(10**11)": KEPT,
    "og.mcmc.metropolis(abs, 0.0, 10**11)": KEPT,
    "og.mcmc.metropolis(abs, 0.0, 10, warmup=10**11)": KEPT,
    "og.mcmc.gibbs([abs], [0], 10, chains=10**11)": CALLS,
    "og.unbiased(stats.norm(), np.exp, n=10**11)": KEPT,
    "og.unbiased(stats.norm(), np.exp, n=10**4, n0=40)": DRAWS,
    "og.simulate(stats.norm(), n=2 * 10**15)": DRAWS,
    "og.simulate(stats.norm(), abs_error=1, max_n=10**16)": 2**51,
    "og.simulate(stats.norm(), abs_error=1, min_n=10**16)": DRAWS,
    "og.steady_state(abs, n=10**16)": DRAWS,
    "og.steady_state(abs, n=10, warmup=10**16)": DRAWS,
    "og.steady_state(abs, abs_error=1, max_n=10**16)": 2**51,
    "og.importance_sampling(abs, stats.norm(), stats.norm(), n=10**16)": DRAWS,
    "og.importance_quantile(stats.norm(), stats.norm(), 0.5, n=10**16)": DRAWS,
}
AT = [
    "og.IQAgent(10**7).add(x)",
    "og.WindowAgent(10**6, panes=10**4).add(x)",
    "og.ClassicIQAgent(buffer_size=10**8).add(x)",
    "og.HeapSelect(10**9).add(x)",
    "og.Moments(4096).add(np.ones((3, 4096)))",
    "og.quantile(np.tile(x, (5000, 1)), 0.5, axis=1, workers=10**6)",
]
SCRIPT = """
import resource
from scipy import stats
resource.setrlimit(resource.RLIMIT_DATA, (3 * 10**9,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
x = np.random.default_rng(0).normal(size=1000)
agent = og.IQAgent()
agent.add(x)
for call in {calls!r}:
    try:
        eval(call)
        print("taken")
    except ValueError as error:
        print(str(error).replace(",", ""))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limits on a process")
def test_a_count_is_taken_at_its_limit_and_refused_past_it(monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")  # each thread reserves memory
    run = python(SCRIPT.format(calls=[*PAST, *AT]))
    assert run.returncode == 0, run.stderr
    said = dict(zip([*PAST, *AT], run.stdout.splitlines(), strict=True))
    assert {call: said[call] for call, most in PAST.items() if str(most) not in said[call]} == {}
    assert {said[call] for call in AT} == {"taken"}
