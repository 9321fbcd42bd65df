#!/usr/bin/env python3
"""Gaps and proofs under a reliability threshold. Name the tables to run.

They are proofs, gaps, authors, rd400, sizes, optima and budgets.
LIMIT replaces each table's time limit, and 0 lifts it, so that the bound stops by its count of work.
EVERY=4 takes every fourth row. NODES="40 50" sets the sizes to prove.
"""

import csv
import os
import resource
import statistics
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from harness import (
    HOSTILE,
    PROJECT,
    REFERENCE,
    authors_instance,
    data,
    listed_file,
    print_table,
    read_rows,
    reference,
    scratch,
    survnet,
)

Rows = Iterator[list[object]]
Gaps = tuple[float, float]
EVERY = int(os.environ.get("EVERY", "1"))


def solve(instance: Path, seconds: float, *flags: object) -> tuple[dict[str, Any], str]:
    """The answer on one thread, and its CPU seconds."""
    seconds = float(os.environ.get("LIMIT", seconds)) if seconds else 0
    limit = ["--time-limit", seconds] if seconds else []
    before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
    answer = survnet("solve", instance, *flags, *limit, "--threads", 1, "--json").json()
    return answer, f"{resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before:.1f}"


def bounded(name: str, instance: Path, seconds: float, known: float, flags: list[str]) -> tuple[list[object], Gaps]:
    """The flags end with the threshold. The plain gap is that of the same design to the bound without it."""
    answer, cpu = solve(instance, seconds, *flags, "--lower-bound")
    assert answer["lower_bound"] <= known + 1e-3, answer
    plain = solve(instance, 0, *flags[:-2], "--effort", 0.01, "--iterations", 1, "--lower-bound")[0]["lower_bound"]
    both = (answer["gap"], 1 - plain / answer["cost"])
    cells = [f"{answer['cost']:.1f}", f"{answer['lower_bound']:.1f}", *(f"{100 * gap:.1f}" for gap in both), cpu]
    return [name, known, *cells], both


def with_mean(name: str, results: Iterator[tuple[list[object], Gaps]]) -> Rows:
    all_gaps = []
    for row, both in results:
        all_gaps.append(both)
        yield row
    gap, plain = (100 * statistics.mean(column) for column in zip(*all_gaps, strict=True))
    yield [f"Mean, {name}: {gap / plain:.3f} of the plain gap", "", "", "", f"{gap:.2f}", f"{plain:.2f}", ""]


def listed(is_proven: bool) -> list[tuple[str, Path, float, list[str]]]:
    rows = read_rows(REFERENCE / "threshold-bounds.csv")
    return [
        (
            f"{Path(row['file']).stem}, {row['link_reliability']}, {row['p_min']}",
            listed_file(row["file"]),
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
        yield from with_mean(title, (bounded(name, path, 20, known, flags) for name, path, known, flags in rows))


def authors() -> Rows:
    def run(name: str, row: dict[str, str]) -> tuple[list[object], Gaps]:
        known = float(row["best_known_cost"])
        return bounded(name, authors_instance(name), 20, known, [*HOSTILE, "--p-min", row["p_min"]])

    rows = list(reference("equal-reliability.csv").items())[::EVERY]
    yield from with_mean("the authors' instances", (run(name, row) for name, row in rows))


def rd400() -> Rows:
    terminals = ["--terminals-file", str(REFERENCE / "terminals/rd400_T50.txt")]
    yield bounded("rd400_T50", data("tsplib/rd400.tsp"), 120, 14822, [*terminals, *HOSTILE, "--p-min", "0.8"])[0]


def sizes() -> Rows:
    """Random points, with room for about one cut of two links for every two nodes."""
    with scratch() as folder:
        for nodes in map(int, os.environ.get("NODES", "30 35 40 45 50 60").split()):
            instance = Path(folder) / f"{nodes}.tsp"
            survnet("generate", "--nodes", nodes, "--output", instance)
            flags = ["--link-reliability", 0.999, "--p-min", f"{1 - (nodes // 2 + 0.5) * 1e-6:.7f}"]
            answer, cpu = solve(instance, 600, *flags, "--algorithm", "exact")
            yield [nodes, answer["cost"], answer["lower_bound"], f"{100 * answer['gap']:.1f}", cpu]


def proven_cases() -> Iterator[tuple[str, Path, float, list[str]]]:
    """Random points, with the optima that `exact` proves."""
    for row in list(csv.DictReader((PROJECT / "benches/threshold-optima.csv").read_text().splitlines()))[::EVERY]:
        flags = ["--link-reliability", row["link_reliability"], "--p-min", row["p_min"]]
        instance = REFERENCE / f"hard/{row['instance']}.tsp"
        yield f"{row['instance']}, {row['p_min']}", instance, float(row["optimum"]), flags


def optima() -> Rows:
    """What the default run of `auto` reaches."""
    reached = []
    for name, instance, optimum, flags in proven_cases():
        runs = [solve(instance, 0, *flags, *more) for more in [[], ["--lower-bound"]]]
        assert all(answer["cost"] >= optimum for answer, _ in runs), runs
        reached.append([answer["cost"] == optimum for answer, _ in runs])
        yield [name, optimum, *(cell for answer, cpu in runs for cell in [answer["cost"], cpu])]
    alone, with_bound = (sum(column) for column in zip(*reached, strict=True))
    yield ["Optima reached", len(reached), alone, "", with_bound, ""]


def budgets() -> Rows:
    """The default run of `auto`, with an optimum as its budget. That buys the optimum's threshold."""
    reached = []
    for name, instance, optimum, flags in proven_cases():
        answer, cpu = solve(instance, 0, *flags[:-2], "--budget", optimum)
        share = answer["unreliability"] / (1 - float(flags[-1]))
        reached.append(share <= 1)
        yield [name, optimum, answer["cost"], f"{share:.3f}", cpu]
    yield [f"Thresholds reached: {sum(reached)} of {len(reached)}", "", "", "", ""]


BOUNDED = ["Instance", "Best known", "Cost", "Bound", "Gap %", "Plain gap %", "CPU s"]
TABLES: dict[str, tuple[Callable[[], Rows], list[str]]] = {
    "proofs": (proofs, ["Instance", "Optimum", "Cost", "Bound", "Gap %", "CPU s"]),
    "gaps": (gaps, BOUNDED),
    "authors": (authors, BOUNDED),
    "rd400": (rd400, BOUNDED),
    "sizes": (sizes, ["Nodes", "Cost", "Bound", "Gap %", "CPU s"]),
    "optima": (optima, ["Instance", "Optimum", "Cost", "CPU s", "With --lower-bound", "CPU s"]),
    "budgets": (budgets, ["Instance", "Budget", "Cost", "Unreliability, over the threshold's", "CPU s"]),
}

if __name__ == "__main__":
    for rows, header in (TABLES[name] for name in sys.argv[1:] or TABLES):
        print_table(header, rows())
