"""Check the plain fixed-grid agents in Python, R and C++, and time them beside ogive's two."""

import argparse

import numpy as np
import peers
import plain
import workloads

P = [0, 1e-5, 0.001, 0.05, 0.333, 0.5, 0.9, 0.9999, 1]


def ours(fill):
    return lambda values, p: plain.timed(lambda: fill(values).quantile(p))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-n", type=int, default=1_000_000)
    parser.add_argument("--rounds", type=int, default=5)
    arguments = parser.parse_args()
    agents = {"plain Python": plain.in_python, "plain R": plain.in_r, "plain C++": plain.in_cpp}
    agents["ClassicIQAgent"] = ours(peers.classic)
    if not peers.has_r():
        print("R is missing, so it is left out. On Debian, install r-base-core.")
        del agents["plain R"]

    values = np.random.default_rng(1).lognormal(0, 2, arguments.n)
    cases = [(values, P, plain.in_cpp(values, P)[0])]
    if workloads.has_panel():
        cases += workloads.nr3_cases()
    else:
        print(f"Numerical Recipes' numbers are not in {workloads.SHARED}, so they are not checked.")
    for name, agent in agents.items():
        for x, p, expected in cases:
            np.testing.assert_allclose(agent(x, p)[0], expected, rtol=1e-9, err_msg=name)
    print(f"They agree to 1e-9 with one another, and with {len(cases) - 1} reference cases.\n")

    agents["IQAgent"] = ours(peers.iq)
    rounds = [[agent(values, P)[1] for agent in agents.values()] for _ in range(arguments.rounds)]
    times = dict(zip(agents, np.transpose(rounds), strict=True))
    print(f"{'':<16}{'ns a value':>12}{'over plain C++':>16}")
    for name, seconds in times.items():
        ratio = np.median(seconds / times["plain C++"])
        print(f"{name:<16}{np.median(seconds) / arguments.n * 1e9:>12.1f}{ratio:>16.3g}")


if __name__ == "__main__":
    main()
