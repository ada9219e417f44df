"""Confidence levels at which the first guess of a rank is far from the binomial's quantile."""

from support import python

LONG_STREAM = """
import faulthandler
faulthandler.dump_traceback_later(60, exit=True)
agent = og.IQAgent()
agent.add([1.0, 2.0, 3.0])
for _ in range(36):
    agent.merge(agent)
found = agent.interval(0.5, confidence_level=1e-15, alternative="less", dependent=False)
assert found.confidence_interval.high <= 2
"""


def test_a_level_near_0_takes_no_step_for_each_value():
    run = python(LONG_STREAM)
    assert run.returncode == 0, run.stderr
