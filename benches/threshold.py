#!/usr/bin/env python3
"""Gaps and proofs under a reliability threshold. Name the tables to run: proofs, gaps, authors, rd400, sizes.

LIMIT replaces each table's time limit, and 0 lifts it, so that the bound stops by its count of work.
EVERY=4 takes every fourth row.
"""

import csv
import os
import resource
import statistics
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from harness import HOSTILE, authors_instance, data, print_table, reference, scratch, survnet

Rows = Iterator[list[object]]
EVERY = int(os.environ.get("EVERY", "1"))


def solve(instance: Path, seconds: float, *flags: object) -> tuple[dict[str, Any], str]:
    """The answer on one thread, and its CPU seconds."""
    seconds = float(os.environ.get("LIMIT", seconds))
    limit = ["--time-limit", seconds] if seconds else []
    before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
    answer = survnet("solve", instance, *flags, *limit, "--threads", 1, "--json").json()
    return answer, f"{resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before:.1f}"


def bounded(name: str, instance: Path, seconds: float, known: float, *flags: object) -> tuple[list[object], float]:
    answer, cpu = solve(instance, seconds, *flags, "--lower-bound")
    assert answer["lower_bound"] <= known + 1e-3, answer
    cells = [f"{answer['cost']:.1f}", f"{answer['lower_bound']:.1f}", f"{100 * answer['gap']:.1f}", cpu]
    return [name, known, *cells], answer["gap"]


def with_mean(name: str, results: Iterator[tuple[list[object], float]]) -> Rows:
    gaps = []
    for row, gap in results:
        gaps.append(gap)
        yield row
    yield [f"Mean, {name}", "", "", "", f"{100 * statistics.mean(gaps):.2f}", ""]


def listed(is_proven: bool) -> list[tuple[str, Path, float, list[str]]]:
    rows = csv.DictReader(data("../reference/threshold-bounds.csv").read_text().splitlines())
    return [
        (
            f"{Path(row['file']).stem}, {row['link_reliability']}, {row['p_min']}",
            data(f"../{row['file']}"),
            float(row["best_known_cost"]),
            ["--link-reliability", row["link_reliability"], "--p-min", row["p_min"]],
        )
        for row in rows
        if (row["proven"] == "yes") == is_proven
    ]


def proofs() -> Rows:
    for name, instance, optimum, flags in listed(is_proven=True)[::EVERY]:
        answer, cpu = solve(instance, 20, *flags, "--algorithm", "exact")
        assert answer["lower_bound"] <= optimum <= answer["cost"], answer
        yield [name, optimum, answer["cost"], answer["lower_bound"], f"{100 * answer['gap']:.1f}", cpu]


def gaps() -> Rows:
    for title, is_poor in [("links of 0.99 and better", False), ("links of 0.95", True)]:
        rows = [row for row in listed(is_proven=False) if (row[3][1] == "0.95") == is_poor][::EVERY]
        yield from with_mean(title, (bounded(name, path, 20, known, *flags) for name, path, known, flags in rows))


def authors() -> Rows:
    def run(name: str, row: dict[str, str]) -> tuple[list[object], float]:
        known = float(row["best_known_cost"])
        return bounded(name, authors_instance(name), 20, known, *HOSTILE, "--p-min", row["p_min"])

    rows = list(reference("equal-reliability.csv").items())[::EVERY]
    yield from with_mean("the authors' instances", (run(name, row) for name, row in rows))


def rd400() -> Rows:
    terminals = ["--terminals-file", data("../reference/terminals/rd400_T50.txt")]
    yield bounded("rd400_T50", data("tsplib/rd400.tsp"), 120, 14822, *terminals, *HOSTILE, "--p-min", 0.8)[0]


def sizes() -> Rows:
    """Random points, with room for about one cut of two links for every two nodes."""
    with scratch() as folder:
        for nodes in [30, 35, 40, 45, 50, 60][::EVERY]:
            instance = Path(folder) / f"{nodes}.tsp"
            survnet("generate", "--nodes", nodes, "--output", instance)
            flags = ["--link-reliability", 0.999, "--p-min", f"{1 - (nodes // 2 + 0.5) * 1e-6:.7f}"]
            answer, cpu = solve(instance, 600, *flags, "--algorithm", "exact")
            yield [f"{nodes} nodes", "", answer["cost"], answer["lower_bound"], f"{100 * answer['gap']:.1f}", cpu]


TABLES: dict[str, Callable[[], Rows]] = {table.__name__: table for table in [proofs, gaps, authors, rd400, sizes]}

if __name__ == "__main__":
    for table in sys.argv[1:] or TABLES:
        print_table(["Instance", "Best known", "Cost", "Bound", "Gap %", "CPU s"], TABLES[table]())
