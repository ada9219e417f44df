"""A signal handler that changes a group while its own thread is reading it."""

import signal

import pytest
from support import python

HANDLING = """
import signal
group, n = og.AgentGroup(size=4), 2000
group.add(np.random.default_rng(0).random(20 * n), np.arange(20 * n) % n)
refusals, added = [], []
def handle(*_):
    group.add(0.5, 0)
    added.append(1)
    try:
        group.add(np.ones(100), len(group) + np.arange(100))
    except RuntimeError as error:
        refusals.append(str(error))
    if len(refusals) < 3:
        signal.setitimer(signal.ITIMER_REAL, 0.005)
signal.signal(signal.SIGALRM, handle)
signal.setitimer(signal.ITIMER_REAL, 0.005)
while len(refusals) < 3:
    assert len(added) < 500
    {check}
assert "signal handler" in refusals[0]
assert group.count == 20 * n + len(added) + len(group) - n
"""


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs interval timers")
@pytest.mark.parametrize(
    "check",
    [
        "og.AgentGroup.from_bytes(group.to_bytes())",
        "assert len({len(column) for column in group.table(0.5).values()}) == 1",
    ],
)
def test_a_group_that_is_being_read_takes_values_but_no_new_key(check):
    run = python(HANDLING.format(check=check))
    assert run.returncode == 0, run.stderr
