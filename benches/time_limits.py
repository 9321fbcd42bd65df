#!/usr/bin/env python3
"""How far each algorithm overruns its --time-limit on large inputs. Allowed are 10% or half a second.

An algorithm that refuses an input is left out. Without a design, the result is the error's kind.
"""

import argparse
import json
import random
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from harness import HOSTILE, SURVNET, data, print_table, scratch, survnet

ALGORITHMS = ["auto", "grasp-vnd", "grasp-tree", "hierarchical", "exact", "benders"]
RINGS = ["auto", "ring-basic", "ring-modified-1", "ring-modified-2"]
SIDE = 316
REFUSED = 2
PATIENCE = 30


def write_grid(folder: Path) -> list[object]:
    draw, nodes = random.Random(0), range(SIDE * SIDE)
    links = [(v, v + 1) for v in nodes if (v + 1) % SIDE] + [(v, v + SIDE) for v in nodes[:-SIDE]]
    grid, terminals = folder / "grid.csv", folder / "terminals.txt"
    grid.write_text("from,to,cost\n" + "".join(f"{u},{v},{draw.randint(1, 100)}\n" for u, v in links))
    terminals.write_text("\n".join(map(str, draw.sample(nodes, 100))))
    return [grid, "--terminals-file", terminals, "--requirement", 2]


def cases(folder: Path) -> Iterator[tuple[str, list[object], list[str]]]:
    usa, points = data("tsplib/usa13509.tsp"), folder / "points.tsp"
    survnet("generate", "--nodes", 1000, "--output", points)
    yield "usa13509, p_min 0.8", [usa, "--terminal-percent", 20, "--p-min", 0.8, *HOSTILE], ALGORITHMS
    yield "grid of 100,000 nodes", write_grid(folder), ALGORITHMS
    for disjoint in ("node", "edge"):
        yield f"eight {disjoint}-disjoint paths", [points, "--requirement", 8, "--disjoint", disjoint], ALGORITHMS
    yield "ring on 1,000 nodes", [points, "--problem", "ring", "--terminal-percent", 50], RINGS


def solve(arguments: list[object], limit: float) -> tuple[float, str] | None:
    """The seconds and the result, unless the input is refused."""
    command = [SURVNET, "solve", *map(str, arguments), "--time-limit", str(limit), "--json"]
    started = time.perf_counter()
    try:
        ran = subprocess.run(command, capture_output=True, text=True, timeout=limit + PATIENCE, check=False)
    except subprocess.TimeoutExpired:
        return limit + PATIENCE, "killed"
    seconds = time.perf_counter() - started
    if ran.returncode == REFUSED:
        return None
    if ran.returncode == 0:
        return seconds, f"{json.loads(ran.stdout)['cost']:.0f}"
    kinds = [kind for kind in ("out of time", "none found") if f"({kind}" in ran.stderr]
    if not kinds:
        sys.exit(f"{' '.join(command)} failed:\n{ran.stderr}")
    return seconds, kinds[0]


def rows(folder: Path, limits: list[float], threads: int, late: list[str]) -> Iterator[list[object]]:
    for name, arguments, algorithms in cases(folder):
        is_taken = False
        for algorithm in algorithms:
            for limit in limits:
                if not (ended := solve([*arguments, "--algorithm", algorithm, "--threads", threads], limit)):
                    break
                is_taken, overrun = True, ended[0] - limit
                is_late = overrun > max(0.5, 0.1 * limit)
                late += [f"{algorithm} on {name} at {limit} s"] * is_late
                yield [name, algorithm, limit, f"{overrun:+.2f}" + " (late)" * is_late, ended[1]]
        if not is_taken:
            sys.exit(f"no algorithm takes {name}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--limits", type=float, nargs="+", default=[0.01, 1, 4], metavar="SECONDS")
    parser.add_argument("--threads", type=int, default=2)
    given = parser.parse_args()
    too_late: list[str] = []
    with scratch() as scratch_name:
        table = rows(Path(scratch_name), given.limits, given.threads, too_late)
        print_table(["Input", "Algorithm", "Limit, s", "Overrun, s", "Cost"], table)
    if too_late:
        sys.exit("late: " + "; ".join(too_late))
