#!/usr/bin/env python3
"""How far `auto` is from `exact` under hop limits with upgrades, on fresh instances of 21 nodes and 10 demands."""

import argparse
import json
import statistics
from collections.abc import Iterator
from pathlib import Path

from harness import print_table, scratch, survnet

# Paths, hops and the upgrade factor.
KINDS = [(2, 3, 2), (3, 3, 2), (2, 4, 2), (3, 4, 2), (2, 3, 1.5), (3, 3, 3)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--instances", type=int, default=12)
    parser.add_argument("--first-seed", type=int, default=1, help="of the instances")
    parser.add_argument("--seconds", type=float, default=1, help="for auto")
    parser.add_argument("--exact-seconds", type=float, default=60, help="after that, its best design counts")
    parser.add_argument("--optima", type=Path, help="a JSON file that keeps exact's answers between runs")
    arguments = parser.parse_args()
    optima = json.loads(arguments.optima.read_text()) if arguments.optima and arguments.optima.exists() else {}
    gaps: list[float] = []

    def rows(instance: Path) -> Iterator[list[object]]:
        for seed in range(arguments.first_seed, arguments.first_seed + arguments.instances):
            paths, hops, factor = KINDS[seed % len(KINDS)]
            recipe = ["--nodes", 21, "--terminal-percent", 52, "--paths", paths, "--seed", seed]
            survnet("generate", "hops", *recipe, "--output", instance)
            solve = ["solve", instance, "--disjoint", "edge", "--max-hops", hops, "--upgrade-factor", factor, "--json"]
            if str(seed) not in optima:
                exact = survnet(*solve, "--algorithm", "exact", "--time-limit", arguments.exact_seconds).json()
                optima[str(seed)] = [exact["cost"], exact["optimal"]]
                if arguments.optima:
                    arguments.optima.write_text(json.dumps(optima))
            least, is_proven = optima[str(seed)]
            cost = survnet(*solve, "--time-limit", arguments.seconds).json()["cost"]
            gaps.append(100 * (cost / least - 1))
            yield [
                seed,
                paths,
                hops,
                factor,
                f"{least:g}" + ("" if is_proven else " (not proven)"),
                cost,
                f"{gaps[-1]:.2f}",
            ]

    with scratch() as folder:
        print_table(["Seed", "Paths", "Hops", "Factor", "exact", "auto", "Gap %"], rows(Path(folder) / "hops.xml"))
    print(f"Mean gap {statistics.mean(gaps):.2f}%, worst {max(gaps):.2f}%")


if __name__ == "__main__":
    main()
