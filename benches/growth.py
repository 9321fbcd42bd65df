#!/usr/bin/env python3
"""Time and memory of `auto` as instances grow, and what a second thread gains. Name the tables: sizes, large, threads."""

import sys
from collections.abc import Callable, Iterator
from pathlib import Path

from harness import HOSTILE, Measured, data, print_table, scratch, survnet
from time_limits import write_grid

Rows = Iterator[list[object]]
THRESHOLD = ["--terminal-percent", 20, "--p-min", 0.8, *HOSTILE]


def solve(*arguments: object, threads: int = 2) -> Measured:
    return survnet("solve", *arguments, "--threads", threads, "--json")


def row(name: str, run: Measured) -> list[object]:
    answer = run.json()
    reliability = f"{answer['reliability']:.4f} ({answer['method']})"
    return [name, f"{run.seconds:.1f}", f"{run.megabytes:.0f}", f"{answer['cost']:.0f}", reliability]


def sizes(folder: Path) -> Rows:
    for title, flags in [("20% terminals, p_min 0.8", THRESHOLD), ("all terminals, no threshold", ["--effort", 0.25])]:
        runs = []
        for nodes in (1000, 10000):
            survnet("generate", "--nodes", nodes, "--output", folder / f"{nodes}.tsp", "--force")
            runs.append(solve(folder / f"{nodes}.tsp", *flags, "--iterations", 2))
            yield row(f"{nodes} points, {title}", runs[-1])
        small, large = runs
        yield ["Ratio", f"{large.seconds / small.seconds:.1f}", f"{large.megabytes / small.megabytes:.1f}", "", ""]


def large(folder: Path) -> Rows:
    yield row("usa13509, 20% terminals, p_min 0.8", solve(data("tsplib/usa13509.tsp"), *THRESHOLD))
    yield row("Grid of 100,000 nodes, 100 terminals", solve(*write_grid(folder)))


def threads(_: Path) -> Rows:
    for name, flags in [("pcb3038", ["--link-reliability", 0.99, "--p-min", 0.9]), ("usa13509", THRESHOLD)]:
        one, two = (solve(data(f"tsplib/{name}.tsp"), *flags, "--iterations", 1, threads=count) for count in (1, 2))
        assert one.output == two.output
        yield [name, f"{one.seconds:.1f}", f"{two.seconds:.1f}", f"{one.seconds / two.seconds:.2f}"]


MEASURED = ["Instance", "Seconds", "MB", "Cost", "Reliability"]
TABLES: dict[str, tuple[Callable[[Path], Rows], list[str]]] = {
    "sizes": (sizes, MEASURED),
    "large": (large, MEASURED),
    "threads": (threads, ["One iteration", "1 thread s", "2 threads s", "Times as fast"]),
}

if __name__ == "__main__":
    with scratch() as scratch_name:
        for table in sys.argv[1:] or TABLES:
            rows, header = TABLES[table]
            print_table(header, rows(Path(scratch_name)))
