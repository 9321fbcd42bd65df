#!/usr/bin/env python3
"""Solves each row of reference/hard.csv in its seconds, and checks the design without the product's help.

The reliability is exact where the oracle is quick, and else sampled here, with its 95% interval.
"""

import argparse
import math
import multiprocessing
import re
import statistics
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import oracle
from harness import REFERENCE, listed_file, print_table, read_rows, scratch, survnet
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

EXACT_SECONDS = 3
EXACT_LINKS = 500
SAMPLES = 20_000


@dataclass
class Design:
    graph: Any
    """Its links have a `cost` and the chance `up`, and its nodes have `up`."""
    terminals: set[int]


def read_design(instance: Path, flag: dict[str, str], links: list[tuple[int, int]], written: Path) -> Design:
    """The answer's links, with their values from the instance."""
    graph, link_up = nx.Graph(links), float(flag.get("--link-reliability", 1))
    assert graph.size() == len(links) and not nx.number_of_selfloops(graph), "a repeated link or a loop"
    if instance.suffix == ".tsp":
        cells = [line.split() for line in instance.read_text().partition("NODE_COORD_SECTION")[2].splitlines()]
        place = {int(row[0]): (float(row[1]), float(row[2])) for row in cells if len(row) == 3}
        terminals = set(place)
        for u, v in links:
            graph[u][v].update(cost=int(math.dist(place[u], place[v]) + 0.5), up=link_up)
    else:
        rows = {oracle.link(int(row["from"]), int(row["to"])): row for row in read_rows(instance)}
        terminals = {end for ends in rows for end in ends}
        assert all(graph.has_edge(*ends) for ends in rows if rows[ends].get("existing") == "yes"), "a link is torn out"
        for u, v in links:
            graph[u][v].update(cost=float(rows[u, v]["cost"]), up=float(rows[u, v].get("reliability", link_up)))
    if "--terminals-file" in flag:
        terminals = set(map(int, Path(flag["--terminals-file"]).read_text().split()))
    elif "--terminal-percent" in flag:
        count = round(len(terminals) * float(flag["--terminal-percent"]) / 100)
        terminals = {int(node) for node, is_one in nx.read_graphml(written).nodes(data="terminal") if is_one}
        assert len(terminals) == count, "a terminal is missing"
    for node in graph:
        graph.nodes[node]["up"] = 1.0 if node in terminals else float(flag.get("--node-reliability", 1))
    return Design(graph, terminals)


def has_paths(design: Design, flag: dict[str, str]) -> bool:
    """For one or two paths between all terminals."""
    if flag.get("--requirement") == "1":
        parts = nx.connected_components(design.graph)
    elif flag.get("--disjoint") == "edge":
        parts = nx.connected_components(nx.restricted_view(design.graph, [], list(nx.bridges(design.graph))))
    else:
        parts = nx.biconnected_components(design.graph)
    return any(design.terminals <= part for part in parts)


def exact_failure(design: Design) -> float | None:
    if design.graph.size() > EXACT_LINKS:
        return None
    link_up = {oracle.link(u, v): up for u, v, up in design.graph.edges(data="up")}
    with multiprocessing.Pool(1) as pool:
        job = pool.apply_async(oracle.reliability, (design.terminals, dict(design.graph.nodes(data="up")), link_up))
        job.wait(EXACT_SECONDS)
        return 1 - job.get() if job.ready() else None


def crude_samples(ends: Any, link_up: Any, node_up: Any, terminals: Any, rng: Any) -> Any:
    """Whether each sample fails. A batch is one graph with many copies of the design."""
    count, batch, failed = len(node_up), 200, []
    for _ in range(SAMPLES // batch):
        alive = rng.random((batch, count)) < node_up
        works = (rng.random((batch, len(link_up))) < link_up) & alive[:, ends[0]] & alive[:, ends[1]]
        copy, link = np.nonzero(works)
        copies = coo_array((np.ones(len(link)), tuple(ends[:, link] + copy * count)), shape=(batch * count,) * 2)
        part = connected_components(copies, directed=False)[1].reshape(batch, count)[:, terminals]
        failed.append(part.min(axis=1) != part.max(axis=1))
    return np.concatenate(failed)


def merging_samples(ends: Any, link_up: Any, count: int, rng: Any) -> Any:
    """For rare failures among all nodes: Lomonosov's merging process, with its waiting times tilted.

    Each link comes up at the rate -log q, and the design fails if it is still in parts at time 1.
    """
    rate, rows = -np.log1p(-link_up), np.arange(SAMPLES)
    arrival = rng.exponential(size=(SAMPLES, len(rate))) / rate
    part, totals = np.tile(np.arange(count, dtype=np.int16), (SAMPLES, 1)), np.empty((SAMPLES, count - 1))
    for step in range(count - 1):
        is_open = part[:, ends[0]] != part[:, ends[1]]
        totals[:, step] = is_open @ rate
        u, v = ends[:, np.where(is_open, arrival, np.inf).argmin(axis=1)]
        part = np.where(part == part[rows, u, None], part[rows, v, None], part)
    tilt, stride = np.zeros((SAMPLES, 1)), totals[:, -1:] / 2
    for _ in range(12):
        tilt += stride * ((1 / (totals - tilt - stride)).sum(axis=1, keepdims=True) < 1)
        stride = stride / 2
    # The last wait is not drawn: its chance of lasting the rest of the time is known.
    tilted = totals[:, :-1] - tilt
    time = (rng.exponential(size=tilted.shape) / tilted).sum(axis=1)
    weight = np.log(totals[:, :-1] / tilted).sum(axis=1) - tilt[:, 0] * time
    return np.exp(weight - totals[:, -1] * np.maximum(1 - time, 0))


def sampled_failure(design: Design, is_rare: bool) -> tuple[float, float]:
    """The chance of failure, and its standard error."""
    graph, rng = nx.convert_node_labels_to_integers(design.graph, label_attribute="id"), np.random.default_rng(0)
    ends, link_up = np.array(graph.edges).T, np.array([up for *_, up in graph.edges(data="up")])
    node_up = np.array([up for _, up in graph.nodes(data="up")])
    terminals = [node for node, name in graph.nodes(data="id") if name in design.terminals]
    if is_rare and len(terminals) == len(graph):
        samples = merging_samples(ends, link_up, len(graph), rng)
    else:
        samples = crude_samples(ends, link_up, node_up, terminals, rng)
    return float(samples.mean()), float(samples.std() / math.sqrt(SAMPLES))


def check_reliability(design: Design, p_min: float, answer: dict[str, Any]) -> str:
    exact = exact_failure(design)
    failure, error = sampled_failure(design, p_min > 0.99) if exact is None else (exact, 0.0)
    assert failure <= 1 - p_min + 4 * error + 1e-12, f"it fails with chance {failure}"
    allowed = 5 * math.hypot(error, answer.get("std_error") or 0) + 1e-9
    assert abs(1 - answer["reliability"] - failure) <= allowed, f"reliability misreported: it is {1 - failure}"
    return f"{failure:.4g}" + (f" ± {1.96 * error:.2g}" if exact is None else "")


def run(row: dict[str, str], seed: int, extra: list[str]) -> tuple[float, float, str]:
    """The cost, the seconds and the chance of failure. Raises AssertionError if the answer is wrong."""
    instance = listed_file(row["file"])
    flags = [str(listed_file(word)) if "/" in word else word for word in row["flags"].split()]
    flag = dict(zip(flags[::2], flags[1::2], strict=True))
    with scratch() as folder:
        # Only a design's file says which terminals were drawn.
        written = Path(folder) / "design.graphml"
        flags += ["--output", str(written)] if "--terminal-percent" in flag else []
        ran = survnet("solve", instance, *flags, "--time-limit", row["seconds"], "--seed", seed, "--json", *extra)
        answer = ran.json()
        design = read_design(instance, flag, [oracle.link(int(u), int(v)) for u, v in answer["links"]], written)
    cost = design.graph.size(weight="cost")
    assert math.isclose(cost, answer["cost"]), f"cost misreported: it is {cost}"
    assert has_paths(design, flag), "too few paths"
    return cost, ran.seconds, check_reliability(design, float(flag["--p-min"]), answer) if "--p-min" in flag else ""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, epilog="Other flags go to `survnet solve`.")
    parser.add_argument("only", nargs="?", default="", help="a regular expression for a row's file and flags")
    parser.add_argument("--seeds", type=int, default=1, help="runs of each row")
    arguments, extra = parser.parse_known_args()
    rows = [row for row in read_rows(REFERENCE / "hard.csv") if re.search(arguments.only, row["file"] + row["flags"])]
    ratios: list[float] = []
    reached: list[bool] = []
    invalid: list[str] = []

    def line(row: dict[str, str], seed: int) -> list[object]:
        name = Path(row["file"]).stem + "".join(re.findall(r"_T\d+", row["flags"]))
        try:
            cost, seconds, failure = run(row, seed, extra)
        except (AssertionError, KeyError) as fault:
            invalid.append(name)
            return [name, seed, f"INVALID: {fault}", row["reference"], "", "", row["seconds"], ""]
        ratio = cost / float(row["reference"])
        if name.startswith("unit"):
            reached.append(ratio <= 1)
        else:
            ratios.append(ratio)
        return [name, seed, f"{cost:.0f}", row["reference"], f"{ratio:.4f}", f"{seconds:.2f}", row["seconds"], failure]

    header = ["Instance", "Seed", "Cost", "Reference", "Ratio", "Seconds", "Limit", "Failure, checked"]
    print_table(header, (line(row, seed) for row in rows for seed in range(arguments.seeds)))
    if ratios:
        print(f"Without the unit-cost rows: mean {statistics.mean(ratios):.4f}, worst {max(ratios):.4f}")
    if reached:
        print(f"Unit-cost runs that reach their reference: {sum(reached)} of {len(reached)}")
    sys.exit(f"invalid: {' '.join(invalid)}" if invalid else int(not rows))


if __name__ == "__main__":
    main()
