#!/usr/bin/env python3
"""What shared risks cost `auto` in time, and what it gains over a search that is blind to them.

The instance is rd400 with 20% terminals, under 50 random discs that hold no terminal. The blind search gets no risks,
and its threshold is tightened until its design passes `survnet check` under them.
"""

import json
import math
import random
import resource
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from harness import SURVNET, data, print_table, scratch, survnet

DISCS, RADIUS, UNAVAILABILITY = 50, 40, 0.001
ALLOWED = 0.003
TIGHTENING = (1, 2, 4, 16)


def write_risks(path: Path, terminals: list[tuple[float, float]], seed: int) -> None:
    rng, rows = random.Random(seed), ["risk,unavailability,x,y,radius"]
    while len(rows) <= DISCS:
        centre = (rng.uniform(0, 1000), rng.uniform(0, 1000))
        if all(math.dist(centre, terminal) > RADIUS for terminal in terminals):
            rows.append(f"D{len(rows)},{UNAVAILABILITY},{centre[0]},{centre[1]},{RADIUS}")
    path.write_text("\n".join(rows) + "\n")


def solve(problem: list[object], allowed: float, *flags: object) -> tuple[dict[str, Any], float]:
    """The answer and its CPU seconds."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
    answer = survnet("solve", *problem, "--p-min", 1 - allowed, "--threads", 1, "--json", *flags).json()
    return answer, resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before


def under_risks(problem: list[object], design: Path, risks: Path) -> float:
    command = [SURVNET, "check", problem[0], design, *problem[1:], "--risks", risks, "--json"]
    ran = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=True)
    return float(json.loads(ran.stdout)["unreliability"])


def rows(folder: Path) -> Iterator[list[object]]:
    instance = data("tsplib/rd400.tsp")
    lines = [line.split() for line in instance.read_text().splitlines()]
    terminals = [words for words in lines if len(words) == 3 and words[0].isdigit()][::5]
    problem: list[object] = [instance, "--terminals", ",".join(words[0] for words in terminals)]
    problem += ["--link-reliability", 0.998]
    designs = [folder / f"blind-{factor}.json" for factor in TIGHTENING]
    blind = [solve(problem, ALLOWED / factor, "--output", path) for factor, path in zip(TIGHTENING, designs)]
    for seed in range(3):
        risks = folder / "risks.csv"
        write_risks(risks, [(float(x), float(y)) for _, x, y in terminals], seed)
        answer, seconds = solve(problem, ALLOWED, "--risks", risks)
        values = [under_risks(problem, design, risks) for design in designs]
        passing = [f"{own['cost']:.0f}" for (own, _), value in zip(blind, values) if value <= ALLOWED]
        ours = [f"{seconds / blind[0][1]:.1f}", f"{answer['cost']:.0f}", f"{answer['unreliability']:.5f}"]
        yield [seed, *ours, f"{blind[0][0]['cost']:.0f}", f"{values[0]:.5f}", passing[0] if passing else "none"]


if __name__ == "__main__":
    with scratch() as name:
        header = ["Discs", "Time ratio", "Cost", "1 - R", "Blind cost", "Blind 1 - R", "Blind cost that passes"]
        print_table(header, rows(Path(name)))
