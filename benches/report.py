#!/usr/bin/env python3
"""The time and memory of `report` and `compare`, on ten million evaluations in three shapes."""

from pathlib import Path

from harness import print_table, run_config, scratch, survnet

# Instances, nodes, thresholds, iterations, and the values on each axis of the scenarios. There are two searches.
SHAPES = [(15, 20, 5, 167, 20), (5, 6, 1, 111_112, 3), (500, 6, 100, 1, 10)]


def config(instances: int, nodes: int, thresholds: int, iterations: int, side: int) -> str:
    axis = f"{{ from = 0.9, to = 0.995, steps = {side} }}"
    return f"""
        [[instances]]
        generate = {{ nodes = {nodes}, seed = {list(range(instances))} }}
        [problem]
        terminal_percent = 50
        node_reliability = 0.99
        link_reliability = 0.97
        p_min = {[0.9 + 0.09 * step / thresholds for step in range(thresholds)]}
        [search]
        algorithm = ["grasp-vnd", "grasp-tree"]
        iterations = {iterations}
        [sensitivity]
        node_reliability = {axis}
        link_reliability = {axis}
    """


def row(shape: tuple[int, int, int, int, int], output: Path) -> list[str]:
    instances, _, thresholds, iterations, side = shape
    run_config(config(*shape), output, threads=2)
    cells = [f"{2 * instances * thresholds:,} x {iterations:,} x {side * side}"]
    for measured in (survnet("report", output), survnet("compare", output)):
        cells += [f"{measured.seconds:.1f}", f"{measured.megabytes:.0f}"]
    return cells


if __name__ == "__main__":
    with scratch() as name:
        header = ["Cases x iterations x scenarios", "Report s", "MB", "Compare s", "MB"]
        print_table(header, (row(shape, Path(name) / "r.h5") for shape in SHAPES))
