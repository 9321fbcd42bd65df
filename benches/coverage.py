#!/usr/bin/env python3
"""How often the samplers' 95% intervals hold the truth, and whether a design over its limit is accepted."""

import argparse
import json
import math
import statistics
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any

from families import Network, by_gilbert, by_simulation, by_small_groups, complete, cubic, k_tree, network, torus
from harness import SURVNET, print_table, scratch, survnet

FAILURES = (0.1, 1e-2, 1e-3, 1e-4, 1e-6)
OVER_LIMIT = 1.05
# Short runs are the harder test of an interval, and 2,400 of them take minutes.
REPLICATIONS = 500


def by_exact_method(built: Network) -> float:
    with scratch() as folder:
        command = ["reliability", *built.write(Path(folder)), "--method", "exact", "--memory-budget", 2000, "--json"]
        return float(survnet(*command).json()["unreliability"])


def of_random_graph(built: Network) -> float:
    return by_simulation(built) if max(built.failures.values()) > 0.011 else by_small_groups(built)


FAMILIES: dict[str, tuple[Callable[[float], Network], Callable[[Network], float]]] = {
    "Cubic, 200 nodes": (lambda q: network(cubic(200), q), of_random_graph),
    "Cubic, 1,000 nodes": (lambda q: network(cubic(1000), q), of_random_graph),
    "Cubic, 400 nodes, uneven": (lambda q: network(cubic(400), q, spread=3), of_random_graph),
    "Cubic, 60 nodes, uneven, failing nodes": (lambda q: network(cubic(60), q, 100, 20, 1), by_exact_method),
    "Prism, 100 nodes": (lambda q: network(torus(50, 2), q), by_exact_method),
    "Prism, 2 terminals, failing nodes": (lambda q: network(torus(30, 2), q, 1, 2, 0.5), by_exact_method),
    "Torus, 4 x 25": (lambda q: network(torus(25, 4), q), by_exact_method),
    "Torus, 4 x 12, uneven, failing nodes": (lambda q: network(torus(12, 4), q, 30, 10, 1), by_exact_method),
    "3-tree, 300 nodes": (lambda q: network(k_tree(300, 3), q), by_exact_method),
    "4-tree, 150 nodes, uneven, failing nodes": (lambda q: network(k_tree(150, 4), q, 30, 50, 1), by_exact_method),
    "Complete, 20 nodes": (lambda q: network(complete(20), q), by_gilbert),
    "Complete, 12 nodes, failing nodes": (lambda q: network(complete(12), q, 1, 4, 1), by_gilbert),
}


def check(files: list[object], truth: float, method: str, seed: int) -> dict[str, Any]:
    """Without memory for the exact methods, so that `auto` samples."""
    p_min = 1 - truth / OVER_LIMIT
    p_min = math.nextafter(p_min, 1) if 1 - p_min > truth / OVER_LIMIT else p_min
    command = [SURVNET, "check", *files, files[-1], "--p-min", repr(p_min), "--method", method, "--seed", seed]
    words = [*map(str, command), "--replications", str(REPLICATIONS), "--memory-budget", "0", "--json"]
    answer: dict[str, Any] = json.loads(subprocess.run(words, capture_output=True, check=False).stdout)
    return answer


def row(name: str, seeds: int) -> list[object]:
    make, truth_of = FAMILIES[name]
    runs: dict[str, list[tuple[float, dict[str, Any]]]] = {"auto": [], "rvr-rare": []}
    for first, failure in enumerate(FAILURES):
        built = make(failure)
        truth = truth_of(built)
        with scratch() as folder:
            files = built.write(Path(folder))
            for offset, (method, own) in enumerate(runs.items()):
                own += [(truth, check(files, truth, method, offset * seeds + seed)) for seed in range(first, seeds, 5)]
    cells: list[object] = [name]
    for own in runs.values():
        intervals = [(truth, *answer["unreliability_interval"]) for truth, answer in own]
        cells.append(f"{100 * statistics.mean(low <= truth <= high for truth, low, high in intervals):.0f}")
        cells.append(f"{max(50 * (high - low) / truth for truth, low, high in intervals):.1f}")
    verdicts = [answer["verdict"] for own in runs.values() for _, answer in own]
    return [*cells, verdicts.count("feasible"), verdicts.count("undecided")]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=100, help="for each family and method, spread over the failures")
    parser.add_argument("--only", default="", help="a part of a family's name")
    arguments = parser.parse_args()
    print_table(
        ["Family", "`auto` holds %", "Widest ± %", "`rvr-rare` holds %", "Widest ± %", "Accepted", "Undecided"],
        (row(name, arguments.seeds) for name in FAMILIES if arguments.only in name),
    )
