"""Does one shared line shorten the longest waits? A SimPy model of two policies, compared at p95.

Customers come at random to two servers, which are busy 60% of the time. Either each picks a server
at random and waits in its line, or all wait in one line. Needs `pip install simpy`.
"""

import functools
from collections.abc import Generator, Iterator

import numpy as np
import simpy

import ogive as og

P = 0.95
SERVERS = 2
LOAD = 0.6  # a service takes 1 minute on average

Steps = Generator[simpy.Event, object, None]


def visits(rng: np.random.Generator, n_lines: int) -> Iterator[list[float]]:
    """Run the model without end, and yield the customers' minutes from arrival to departure."""
    env = simpy.Environment()
    lines = [simpy.Resource(env, capacity=SERVERS // n_lines) for _ in range(n_lines)]
    minutes: list[float] = []

    def customer(line: simpy.Resource) -> Steps:
        arrival = env.now
        with line.request() as turn:
            yield turn
            yield env.timeout(rng.exponential())
        minutes.append(env.now - arrival)

    def arrivals() -> Steps:
        while True:
            yield env.timeout(rng.exponential(1 / (LOAD * SERVERS)))
            env.process(customer(lines[int(rng.random() * n_lines)]))

    env.process(arrivals())
    while True:
        env.run(until=env.now + 100)
        yield minutes
        minutes.clear()


def show(name: str, result: og.Estimate | None, note: str = "") -> None:
    assert result is not None
    assert result.confidence_interval is not None
    low, high = result.confidence_interval
    print(f"{name:<24}{result.estimate:>6.2f}   ({low:.2f}, {high:.2f}){note}")


def main() -> None:
    agents = []
    for seed, (name, n_lines) in enumerate({"A line each": SERVERS, "One line": 1}.items()):
        process = functools.partial(visits, n_lines=n_lines)
        run = og.steady_state(process, quantiles=P, rel_error=0.15, rng=seed)
        show(f"{name}, p95", run.quantiles, f"   {run.n:,} customers, after {run.warmup:,} dropped")
        agents.append(run.agent)
    before, after = agents
    show("Ratio", og.compare(before, after, P, scale="ratio"))


if __name__ == "__main__":
    main()
