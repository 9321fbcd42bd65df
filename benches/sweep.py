#!/usr/bin/env python3
"""A slice of configs/rd400-sweep.toml on one thread, beside another build of survnet.

The slice keeps all terminal shares and all scenarios, and the lowest, middle and highest threshold. Times are CPU
seconds of the whole run. The cost ratio is the geometric mean, over the cases in which both builds have an accepted
design, of the ratio of their mean accepted costs.
"""

import argparse
import csv
import json
import resource
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean, geometric_mean

import tomllib
from harness import PROJECT, SURVNET, data, measure, print_table, scratch

ALGORITHMS = ("auto", "grasp-vnd")


@dataclass
class Swept:
    seconds: float
    costs: list[tuple[int, float, bool]]
    """Of each design: its case, its cost, and whether it is accepted."""
    links: str

    def mean_costs(self) -> dict[int, float]:
        accepted = defaultdict(list)
        for case, cost, is_accepted in self.costs:
            if is_accepted:
                accepted[case].append(cost)
        return {case: fmean(costs) for case, costs in accepted.items()}

    def accepted(self) -> str:
        return f"{sum(is_accepted for _, _, is_accepted in self.costs)} of {len(self.costs)}"


def toml_value(value: object) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {toml_value(own)}" for key, own in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(toml_value, value)) + "]"
    return json.dumps(value)


def sliced(algorithm: str, instance_seeds: int, iterations: int) -> str:
    config = tomllib.loads((PROJECT / "configs/rd400-sweep.toml").read_text())
    # An older build may not know this key, and the instance gets its whole path.
    config.pop("data_dir", None)
    instance, thresholds = config["instances"][0], config["problem"]["p_min"]
    instance["file"] = str(data(f"tsplib/{instance['file']}"))
    instance["instance_seed"] = instance["instance_seed"][:instance_seeds]
    config["problem"]["p_min"] = [thresholds[0], thresholds[len(thresholds) // 2], thresholds[-1]]
    config["search"] |= {"algorithm": algorithm, "iterations": iterations}
    return "".join(f"{key} = {toml_value(value)}\n" for key, value in config.items())


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def sweep(binary: str, config: str) -> Swept:
    with scratch() as name:
        folder = Path(name)
        (folder / "slice.toml").write_text(config)
        before = children_seconds()
        measure([binary, "run", folder / "slice.toml", "--output", folder / "slice.h5", "--threads", 1])
        seconds = children_seconds() - before
        for table in ("designs", "links"):
            measure([binary, "export", folder / "slice.h5", "--table", table, "--output", folder])
        designs, links = (
            csv.DictReader((folder / f"{table}.csv").read_text().splitlines()) for table in ("designs", "links")
        )
        costs = [(int(row["case"]), float(row["cost"]), row["accepted"].lower() in ("1", "true")) for row in designs]
        return Swept(seconds, costs, " ".join(f"{row['design']}:{row['u']}-{row['v']}" for row in links))


def compared(own: Swept, other: Swept) -> list[object]:
    own_costs, other_costs = own.mean_costs(), other.mean_costs()
    ratios = [cost / other_costs[case] for case, cost in own_costs.items() if case in other_costs]
    return [
        f"{other.seconds:.1f}",
        other.accepted(),
        f"{other.seconds / own.seconds:.2f}",
        f"{geometric_mean(ratios):.4f}" if ratios else "-",
        "yes" if own.links == other.links else "no",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", metavar="PATH", help="another survnet binary")
    parser.add_argument("--algorithm", choices=ALGORITHMS, action="append", help="default: both")
    parser.add_argument("--instance-seeds", type=int, choices=range(1, 6), default=3)
    parser.add_argument("--iterations", type=int, default=1, help="for each case")
    arguments = parser.parse_args()

    def row(algorithm: str) -> list[object]:
        config = sliced(algorithm, arguments.instance_seeds, arguments.iterations)
        own = sweep(SURVNET, config)
        means = own.mean_costs().values()
        cells = [algorithm, f"{own.seconds:.1f}", own.accepted(), f"{geometric_mean(means):.1f}" if means else "-"]
        return [*cells, *(compared(own, sweep(arguments.against, config)) if arguments.against else [])]

    other = ["Other: seconds", "Other: accepted", "Times as fast", "Cost ratio", "Same designs"]
    header = ["Algorithm", "Seconds", "Accepted", "Mean cost", *(other if arguments.against else [])]
    print_table(header, map(row, arguments.algorithm or ALGORITHMS))


if __name__ == "__main__":
    main()
