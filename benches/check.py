#!/usr/bin/env python3
"""Time and memory of `check` on a cycle of 200,000 nodes, and on eight paths among 1,000 nodes."""

import json
import random
from collections.abc import Iterator, Sequence
from pathlib import Path

from harness import print_table, scratch, survnet

NODES, RUNS = 200_000, 3
FAILURE = 1e-6


def write_table(path: Path, links: Sequence[tuple[object, object]]) -> Path:
    path.write_text("from,to,cost\n" + "".join(f"{u},{v},1\n" for u, v in links))
    return path


def row(name: str, unreliability: float, *arguments: object) -> list[object]:
    best = min((survnet("check", *arguments, "--json") for _ in range(RUNS)), key=lambda run: run.seconds)
    answer = best.json()
    assert answer["feasible"] and abs(answer["unreliability"] - unreliability) <= 1e-6 * unreliability, answer
    return [name, f"{best.seconds:.2f}", f"{best.megabytes:.0f}"]


def rows(folder: Path) -> Iterator[list[object]]:
    two_fail = 1 - (1 - FAILURE) ** (NODES - 1) * (1 + (NODES - 1) * FAILURE)
    numbers: list[object] = list(range(NODES))
    texts: list[object] = [f"Site {node}" for node in numbers]
    for kind, ids in (("numbers", numbers), ("text ids", texts), ("text ids, shuffled rows", texts)):
        links = list(zip(ids, ids[1:] + ids[:1], strict=True))
        if "shuffled" in kind:
            random.Random(0).shuffle(links)
        table, listed = write_table(folder / "cycle.csv", links), folder / "cycle.json"
        listed.write_text(json.dumps({"links": links}))
        for form, design in (("CSV", table), ("JSON", listed)):
            yield row(f"cycle, {kind}, design in {form}", two_fail, table, design, "--link-reliability", 1 - FAILURE)
    dense = write_table(folder / "dense.csv", [(v, (v + step) % 1000) for v in range(1000) for step in range(1, 5)])
    for disjoint in ("node", "edge"):
        yield row(f"eight {disjoint}-disjoint paths", 0, dense, dense, "--requirement", 8, "--disjoint", disjoint)


if __name__ == "__main__":
    with scratch() as name:
        print_table(["Design", "Seconds", "MB"], rows(Path(name)))
