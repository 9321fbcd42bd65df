#!/usr/bin/env python3
"""Time and memory of `auto` from 100 to 4,461 nodes, at its default effort and under a time limit."""

from collections.abc import Iterator
from pathlib import Path

from harness import HOSTILE, data, print_table, scratch, survnet


def row(name: str, instance: Path, *flags: object) -> list[object]:
    run = survnet(
        "solve", instance, "--terminal-percent", 20, "--p-min", 0.8, *HOSTILE, "--threads", 2, "--json", *flags
    )
    answer = run.json()
    reliability = f"{answer['reliability']:.4f} ({answer['method']})"
    return [name, f"{run.seconds:.1f}", f"{run.megabytes:.0f}", f"{answer['cost']:.0f}", reliability]


def rows(folder: Path) -> Iterator[list[object]]:
    for nodes in (100, 400, 1000, 2000, 4000):
        survnet("generate", "--nodes", nodes, "--output", folder / "points.tsp")
        yield row(f"{nodes} points", folder / "points.tsp", "--iterations", 2)
    yield row("fnl4461, defaults", data("tsplib/fnl4461.tsp"))
    yield row("fnl4461, --time-limit 10", data("tsplib/fnl4461.tsp"), "--time-limit", 10)


if __name__ == "__main__":
    with scratch() as name:
        print_table(["Instance", "Seconds", "MB", "Cost", "Reliability"], rows(Path(name)))
