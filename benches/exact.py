#!/usr/bin/env python3
"""Exact reliability of the reference designs beside Graphillion, and of wide networks. Needs graphillion."""

import json
import math
import multiprocessing
import os
import resource
import statistics
import subprocess
import sys
import time
import xml.etree.ElementTree as ET
from multiprocessing.connection import Connection
from pathlib import Path

from families import cubic, k_tree, network, torus
from graphillion import GraphSet
from harness import HOSTILE, PROJECT, REFERENCE, authors_instance, data, measure, print_table, scratch, survnet

GRAPHILLION_BYTES = 4 << 30
GRAPHILLION_SECONDS = 30


def instance_of(design: Path) -> Path:
    return authors_instance(design.name.split(".")[0])


def ours(designs: list[Path], node_reliability: float) -> list[tuple[float, float]]:
    """The seconds and the reliability of each design."""
    lines = "".join(f"{instance_of(design)}\t{design}\n" for design in designs)
    command = os.environ.get("TIMED", "cargo bench --quiet --bench timed").split()
    environment = os.environ | {"NODE_RELIABILITY": str(node_reliability)}
    ran = subprocess.run(
        command, input=lines, stdout=subprocess.PIPE, text=True, cwd=PROJECT, env=environment, check=True
    )
    return [(float(line.split()[0]), float(line.split()[1])) for line in ran.stdout.splitlines()]


def time_graphillion(design: Path, answer: Connection) -> None:
    """The best of three runs, with its own choice of order. It has no failing nodes."""
    resource.setrlimit(resource.RLIMIT_AS, (GRAPHILLION_BYTES, GRAPHILLION_BYTES))
    nodes = ET.parse(instance_of(design)).iterfind(".//{*}Node")
    terminals = [int(node.findtext("{*}NodeId", "")) for node in nodes if node.findtext("{*}IsTerminal") == "true"]
    links = [tuple(link) for link in json.loads(design.read_text())["links"]]
    runs = []
    for _ in range(3):
        started = time.perf_counter()
        GraphSet.set_universe(links)
        value = GraphSet.reliability(dict.fromkeys(links, 0.95), terminals)
        runs.append((time.perf_counter() - started, value))
    answer.send(min(runs))


def graphillion(design: Path) -> tuple[float, float] | None:
    """In a process of its own, since on some designs it would take all of the memory."""
    receiver, sender = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.Process(target=time_graphillion, args=(design, sender))
    process.start()
    process.join(GRAPHILLION_SECONDS)
    process.kill()
    return receiver.recv() if receiver.poll() else None


def compare_with_oracle() -> None:
    errors = []
    for design in sorted((REFERENCE / "designs").glob("*.json")):
        terminals = REFERENCE / f"terminals/{design.name.split('.')[0]}.txt"
        instance = data("tsplib/rd400.tsp") if terminals.exists() else instance_of(design)
        own = ["reliability", instance, "--design", design, *HOSTILE, "--method", "exact", "--json"]
        oracle = [sys.executable, PROJECT / "benches/oracle.py", instance, design, "--node", 0.99, "--link", 0.95]
        if terminals.exists():
            own += ["--terminals-file", terminals]
            oracle += ["--terminals", terminals]
        errors.append(abs(survnet(*own).json()["reliability"] / measure(oracle).json()["reliability"] - 1))
    assert max(errors) < 1e-9
    print(f"Against the oracle, on {len(errors)} designs: at most {max(errors):.1e} apart, relative\n")


def compare_exact() -> None:
    designs = sorted(path for path in (REFERENCE / "designs").glob("*.json") if instance_of(path).exists())
    with_nodes, links_only = ours(designs, 0.99), ours(designs, 1)
    both = [(own, theirs) for own, path in zip(links_only, designs, strict=True) if (theirs := graphillion(path))]
    assert all(math.isclose(own[1], theirs[1], rel_tol=1e-9) for own, theirs in both)
    rows = []
    for name, runs in [
        ("survnet, links and nodes", with_nodes),
        ("survnet, links", [own for own, _ in both]),
        ("Graphillion, links", [theirs for _, theirs in both]),
    ]:
        times = [1e3 * seconds for seconds, _ in runs]
        summaries = (f"{summary(times):.3f}" for summary in (statistics.median, statistics.mean, max))
        rows.append([name, len(runs), *summaries])
    print_table(["Program", "Designs", "Median ms", "Mean ms", "Most ms"], rows)
    ratios = [theirs[0] / own[0] for own, theirs in both]
    print(f"Graphillion's time over ours: median {statistics.median(ratios):.1f}, least {min(ratios):.1f}\n")


def wide_networks() -> None:
    rows = []
    for name, links, failure in [
        ("3-tree, 1,000 nodes", k_tree(1000, 3), 0.01),
        ("4-tree, 500 nodes", k_tree(500, 4), 0.01),
        ("Cubic, 1,000 nodes", cubic(1000), 1e-4),
        ("Torus, 30 x 30", torus(30, 30), 0.1),
        ("Torus, 30 x 30", torus(30, 30), 1e-4),
    ]:
        with scratch() as folder:
            run = survnet("reliability", *network(links, failure).write(Path(folder)), "--json")
        answer = run.json()
        value, error = answer["unreliability"], answer["std_error"]
        cells = [f"{value:.3e}", f"{100 * error / value:.2f}", f"{run.seconds:.2f}", f"{run.megabytes:.0f}"]
        rows.append([name, 1 - failure, answer["method"], *cells])
    print_table(["Network", "Link", "Method", "Unreliability", "Error %", "Seconds", "MB"], rows)


def long_cycle(count: int = 200_000) -> None:
    with scratch() as folder:
        cycle = Path(folder) / "cycle.csv"
        cycle.write_text("from,to,cost\n" + "".join(f"{v},{(v + 1) % count},1\n" for v in range(count)))
        run = survnet("check", cycle, cycle, "--link-reliability", 0.999999)
        print(f"`check` on a cycle of {count:,} nodes: {run.seconds:.2f} s")


if __name__ == "__main__":
    compare_with_oracle()
    compare_exact()
    wide_networks()
    long_cycle()
