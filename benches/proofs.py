#!/usr/bin/env python3
"""The time that `exact` and `benders` take to prove the reference optima, and the bound on rd400."""

from collections.abc import Iterator
from pathlib import Path

from harness import REFERENCE, authors_instance, data, print_table, read_rows, survnet

AUTHORS = {"att48_T35": 23565.96, "berlin52_T50": 7455.80, "eil51_T50(65-25-10)": 590.11}


def prove(instance: Path, flags: list[str], algorithm: str, optimum: float) -> str:
    run = survnet("solve", instance, *flags, "--algorithm", algorithm, "--time-limit", 120, "--json")
    answer = run.json()
    assert answer["lower_bound"] <= optimum + 0.006 <= answer["cost"] + 0.012, answer
    return f"{run.seconds:.1f}" if answer["optimal"] else f"gap {100 * answer['gap']:.1f}%"


def rows() -> Iterator[list[object]]:
    for row in read_rows(REFERENCE / "variants.csv"):
        instance, flags, optimum = (
            REFERENCE / "variants" / row["instance"],
            row["flags"].split(),
            float(row["optimum"]),
        )
        benders = prove(instance, flags, "benders", optimum) if "--max-hops" in flags else ""
        name = instance.stem + " with upgrades" * ("--upgrade-factor" in flags)
        yield [name, row["optimum"], prove(instance, flags, "exact", optimum), benders]
    for name, optimum in AUTHORS.items():
        yield [name, optimum, prove(authors_instance(name), [], "exact", optimum), ""]


if __name__ == "__main__":
    print_table(["Instance", "Optimum", "exact s", "benders s"], rows())
    bounded = survnet("solve", data("tsplib/rd400.tsp"), "--terminal-percent", 50, "--lower-bound", "--json")
    result = bounded.json()
    print(
        f"rd400, 50% terminals: cost {result['cost']}, bound {result['lower_bound']:.0f}, {bounded.seconds:.1f} s in all"
    )
