#!/usr/bin/env python3
"""The time for shared risks, for all pairs and for all sites, beside that for one reliability."""

import random
import resource
from collections.abc import Iterator
from pathlib import Path

from harness import data, print_table, scratch, survnet

BY_LENGTH: list[object] = ["--failures-per-1000km", 2, "--repair-hours", 12]
REPEATS = 5


def cpu_seconds(*arguments: object) -> float:
    """The least of a few runs on one thread, with the start of the program and the reading of its files."""
    times = []
    for _ in range(REPEATS):
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        survnet("reliability", *arguments, "--threads", 1, "--json")
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        times.append(after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime)
    return min(times)


def backbone(folder: Path, count: int) -> list[object]:
    """The Gabriel graph of random sites, which is planar and about as dense as real backbones."""
    draw = random.Random(count)
    at = [complex(draw.uniform(0, 1000), draw.uniform(0, 1000)) for _ in range(count)]
    pairs = sorted(((u, v) for u in range(count) for v in range(u)), key=lambda pair: abs(at[pair[0]] - at[pair[1]]))

    def is_gabriel(u: int, v: int) -> bool:
        middle, radius = (at[u] + at[v]) / 2, abs(at[u] - at[v]) / 2
        return all(abs(other - middle) >= radius - 1e-9 for other in at)

    chosen = [pair for pair in pairs if is_gabriel(*pair)]
    sites, table = folder / f"sites{count}.csv", folder / f"links{count}.csv"
    sites.write_text("id,x,y\n" + "".join(f"{v},{place.real},{place.imag}\n" for v, place in enumerate(at)))
    table.write_text("from,to\n" + "".join(f"{u},{v}\n" for u, v in chosen))
    return [sites, "--links", table, *BY_LENGTH]


def rows(folder: Path) -> Iterator[list[object]]:
    italy = data("italy-earthquakes")
    quakes: list[object] = [italy / "sites.csv", "--links", italy / "links.csv", "--risks", italy / "risks.csv"]
    yield ["Italy, 208 earthquakes, all sites", f"{cpu_seconds(*quakes):.3f}", ""]
    yield ["The same, Rome and Milan", f"{cpu_seconds(*quakes, '--terminals', 'Rome,Milan'):.3f}", ""]
    design, rd400 = folder / "rd400.json", data("tsplib/rd400.tsp")
    target: list[object] = ["--link-reliability", 0.99, "--p-min", 0.98]
    survnet("solve", rd400, *target, "--effort", 0.01, "--iterations", 1, "--output", design)
    served: list[object] = [rd400, "--design", design, "--sources", "1,200", *BY_LENGTH]
    cases = [
        ("All 1,225 pairs of a 50-node backbone", backbone(folder, 50), "pair"),
        ("All sites of a design for rd400", served, "site"),
    ]
    for name, problem, each in cases:
        one, all_of_them = cpu_seconds(*problem), cpu_seconds(*problem, f"--per-{each}")
        yield [name, f"{all_of_them:.3f}", f"{all_of_them / one:.1f}"]


if __name__ == "__main__":
    with scratch() as name:
        print_table(["Computation", "CPU s", "Times one reliability"], rows(Path(name)))
