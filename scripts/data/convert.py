"""The tables that are derived from public files. Each function takes those files' content, and gives CSV."""

from __future__ import annotations

import csv
import io
import random
import re
import xml.etree.ElementTree as ET
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any

OPTIMA = "file,nodes,edges,terminals,optimum"
FAILURE_PROBABILITIES = ["0.5", "0.1", "0.05", "0.01", "0.001", "0.0001", "0.00001", "0.000001"]
REPAIR_YEARS = 24 / 8760


def to_csv(header: str, rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([header.split(","), *rows])
    return text.getvalue().encode()


def from_csv(content: bytes) -> list[dict[str, str]]:
    return list(csv.DictReader(content.decode().splitlines()))


def steinlib_optima(files: list[str], table: bytes) -> bytes:
    proven = {f"{row['group']}/{row['filename']}": row for row in from_csv(table) if row["lower"] == row["upper"]}
    return to_csv(OPTIMA, ([file, *(proven[file][key] for key in ("n", "m", "t", "upper"))] for file in files))


def pace_optima(files: list[str], *originals: bytes) -> bytes:
    """From the tables of the three tracks, and then the instances."""
    optima = {
        f"Track{track}/{row['paceName'].strip()}": row.get("opt") or row["upper"]
        for track, table in enumerate(originals[:3], 1)
        for row in from_csv(table)
        if row.get("lower") == row.get("upper")
    }
    counts = (re.findall(r"^(?:Nodes|Edges|Terminals) (\d+)", own.decode(), re.MULTILINE) for own in originals[3:])
    return to_csv(OPTIMA, ([file, *own, optima[file]] for file, own in zip(files, counts)))


def gml_records(content: bytes, kind: str) -> list[dict[str, Any]]:
    """The graph's nodes or its edges."""

    def entries(words: Iterator[str]) -> Iterator[tuple[str, Any]]:
        for key in iter(lambda: next(words, "]"), "]"):
            value = next(words)
            yield key, list(entries(words)) if value == "[" else value.strip('"')

    graph = dict(entries(iter(re.findall(r'"[^"]*"|\S+', content.decode()))))["graph"]
    return [dict(record) for key, record in graph if key == kind]


def zoo_counts(names: list[str], *networks: bytes) -> bytes:
    def counts(network: bytes) -> list[int]:
        nodes = gml_records(network, "node")
        edges = [frozenset([edge["source"], edge["target"]]) for edge in gml_records(network, "edge")]
        components = [frozenset([node["id"]]) for node in nodes]
        for ends in edges:
            joined = ends.union(*(own for own in components if own & ends))
            components = [joined, *(own for own in components if not own & ends)]
        return [
            len(nodes),
            len(edges),
            len(edges) - len(set(edges)),
            sum(len(ends) == 1 for ends in edges),
            len(nodes) - len({node["label"] for node in nodes}),
            sum("Longitude" not in node for node in nodes),
            len(components),
        ]

    header = "name,nodes,edges,extra_parallel_edges,self_loops,repeated_labels,nodes_without_coordinates,components"
    return to_csv(header, ([name, *counts(network)] for name, network in zip(names, networks)))


def unreliabilities(graphs: list[tuple[str, str]], *listings: bytes) -> bytes:
    """In exact rationals. A listing counts, for each number of working links, the states that join the terminals."""

    def unreliability(listing: bytes, failure: Fraction) -> str:
        counts = [int(count) for count in re.findall(r"^ *\d+: +(\d+)", listing.decode(), re.MULTILINE)]
        links = len(counts) - 1
        joined = sum(count * (1 - failure) ** up * failure ** (links - up) for up, count in enumerate(counts))
        return f"{float(1 - joined):.14e}"

    rows = (
        [*graph, failure, unreliability(listing, Fraction(failure))]
        for graph, listing in zip(graphs, listings)
        for failure in FAILURE_PROBABILITIES
    )
    return to_csv("graph,terminals,edge_failure_probability,unreliability", rows)


def sites(network: bytes) -> bytes:
    nodes = gml_records(network, "node")
    return to_csv("name,latitude,longitude", ([node["label"], node["Latitude"], node["Longitude"]] for node in nodes))


def earthquakes(states: bytes) -> list[tuple[float, list[tuple[str, str, str]]]]:
    """The yearly rate of each set of links that fail together, and each link's number and ends."""
    found = [
        (float(state.findtext("Rate", "")), re.findall(r"(\d+):\(\d+:(.+), \d+:(.+)\)", state.findtext("Edges", "")))
        for state in ET.fromstring(states).iter("Failure_State")
    ]
    return [(rate, links) for rate, links in found if links]


def earthquake_links(states: bytes) -> bytes:
    ends = {int(number): sorted(own) for _, links in earthquakes(states) for number, *own in links}
    return to_csv("id,from,to", ([f"L{number}", *ends[number]] for number in sorted(ends)))


def earthquake_risks(states: bytes) -> bytes:
    rows = (
        [f"Q{risk}", f"{rate * REPAIR_YEARS:.6e}", f"L{link[0]}"]
        for risk, (rate, links) in enumerate(earthquakes(states))
        for link in links
    )
    return to_csv("risk,unavailability,link", rows)


def augmentation(draws: int, metis: bytes) -> bytes:
    """The graph's links as existing, and candidates from each node to `draws` random ones, at costs of 1 to 1,000.

    The checksums fix the order of the rows and of the draws.
    """
    header, *lines = metis.decode().splitlines()
    near: dict[int, dict[int, None]] = {}
    for u, line in enumerate(lines, 1):
        for v in map(int, line.split()):
            near.setdefault(u, {})[v] = near.setdefault(v, {})[u] = None
    place = {node: index for index, node in enumerate(near)}
    rows = [[u, v, 0, "yes"] for u in near for v in near[u] if place[u] < place[v]]

    draw, nodes, costs = random.Random(1), range(1, int(header.split()[0]) + 1), {}
    for u in nodes:
        for v in draw.sample(nodes, draws):
            if u != v and v not in near.get(u, {}):
                costs[min(u, v), max(u, v)] = draw.randint(1, 1000)
    return to_csv("from,to,cost,existing", rows + [[*ends, cost, "no"] for ends, cost in costs.items()])
