#!/usr/bin/env python3
"""Runs the paper's studies from configs/, and sets their tables beside the printed ones. Needs h5py and pandas."""

import csv
import statistics
from pathlib import Path

import h5py
import pandas as pd
from harness import HOSTILE, PROJECT, authors_instance, print_table, reference, survnet

OUT = PROJECT / "out"
SCENARIOS = [(99, 99), (99, 97), (99, 95), (97, 99), (95, 99)]
# The figures of Laborde et al. A column such as 99_97 is the percentage of designs with R >= 0.98 there.
PRINTED = {
    row["instance"]: row for row in csv.DictReader((PROJECT / "benches/printed-tables.csv").read_text().splitlines())
}


def table(results: h5py.File, group: str, columns: str) -> pd.DataFrame:
    found = {name: results[group][name] for name in columns.split()}
    return pd.DataFrame(
        {name: column.asstr()[:] if column.dtype == object else column[:] for name, column in found.items()}
    )


def designs_of(path: Path) -> pd.DataFrame:
    """A row for each design, with its case's name and its reliability in each scenario."""
    with h5py.File(path) as results:
        cases = table(results, "cases", "instance terminal_percent requirement_mix whole_cost")
        designs = table(results, "designs", "case construction_cost cost reliability variance")
        designs["seconds"] = results["run/designs/seconds"][:]
        evaluations = table(results, "evaluations", "design node_reliability link_reliability reliability")
    drawn = cases.terminal_percent.map(lambda percent: "" if pd.isna(percent) else f"_T{percent:.0f}")
    mixes = cases.requirement_mix.map(lambda mix: f"({mix})" if mix else "")
    cases["name"] = cases.instance + drawn + mixes.where(drawn == "", "")
    for (node, link), rows in evaluations.groupby(["node_reliability", "link_reliability"]):
        designs[f"{100 * node:.0f}_{100 * link:.0f}"] = rows.set_index("design").reliability
    return designs.join(cases, on="case")


def study(name: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The designs as RVR judges them, and as the exact method does."""
    sampled, exact = OUT / f"{name}.h5", OUT / f"{name}-exact.h5"
    run = survnet("run", PROJECT / f"configs/{name}.toml", "--output", sampled, "--threads", 1, ranks=2)
    print(f"{name}: {run.seconds:.0f} s, {run.megabytes:.0f} MB a rank\n")
    survnet("evaluate", sampled, "--output", exact, "--fresh")
    return designs_of(sampled), designs_of(exact)


def beside(ours: float, case: str, column: str, style: str) -> str:
    printed = PRINTED.get(case, {}).get(column)
    return f"{ours:{style}}" + (f" / {float(printed):{style}}" if printed else "")


def effectiveness() -> None:
    sampled, exact = study("effectiveness")
    logs, rows, ratios = reference("published-runs.csv"), [], []
    for name, own in sampled.groupby("name", sort=False):
        means = [
            ((100 * (1 - own.construction_cost / own.whole_cost)).mean(), "ic", ".2f"),
            ((100 * (1 - own.cost / own.construction_cost)).mean(), "ivnd", ".1f"),
            (own.seconds.mean(), "seconds", ".3g"),
            (own.reliability.mean(), "reliability", ".3f"),
            (own.variance.mean(), "variance", ".1e"),
        ]
        if name in logs:
            ratios.append(own.cost.mean() / float(logs[name]["mean_vnd_cost"]))
        if name in PRINTED and PRINTED[name]["ic"]:
            cells = [beside(value, name, column, style) for value, column, style in means]
            rows.append([name, *cells, f"{ratios[-1]:.3f}" if name in logs else ""])
    print_table(["Instance", "%IC", "%IVND", "Seconds", "Mean R", "Mean variance", "Cost over theirs"], rows)
    span = f"{min(ratios):.3f} to {max(ratios):.3f}, mean {statistics.mean(ratios):.3f}"
    print(f"Mean cost over the authors', on {len(ratios)} instances: {span}")
    errors = sampled.reliability - exact.reliability
    print(f"RVR less exact, on {len(errors)} designs: mean {errors.mean():.1e}, at most {errors.abs().max():.4f}")
    print(f"Mean square error {(errors**2).mean():.2e}, mean stated variance {sampled.variance.mean():.2e}")
    print(f"Verdicts at 0.8 that differ: {((sampled.reliability >= 0.8) != (exact.reliability >= 0.8)).sum()}\n")


def shares(name: str, scenarios: list[tuple[int, int]]) -> None:
    sampled, exact = study(name)
    columns = [f"{node}_{link}" for node, link in scenarios]
    rows = [
        [case, *(beside(100 * (own[column] >= 0.98).mean(), case, column, ".0f") for column in columns)]
        for case, own in sampled.groupby("name", sort=False)
    ]
    for label, designs in [("Average, RVR", sampled), ("Average, exact", exact)]:
        rows.append([label, *(f"{100 * (designs[column] >= 0.98).mean():.1f}" for column in columns)])
    print_table(["Instance", *(f"0.{node}, 0.{link}" for node, link in scenarios)], rows)
    print(f"Links hurt more than nodes in {100 * (exact['99_95'] < exact['95_99']).mean():.1f}% of the designs\n")


def equal_reliability() -> None:
    rows = []
    for name, row in reference("equal-reliability.csv").items():
        cost = survnet(
            "solve", authors_instance(name), *HOSTILE, "--p-min", row["p_min"], "--time-limit", 1, "--json"
        ).json()["cost"]
        theirs = float(row["published_cost"])
        assert cost <= theirs + 1e-3, name
        rows.append(
            [
                name,
                f"{float(row['p_min']):.5f}",
                f"{theirs:.1f}",
                f"{cost:.1f}",
                f"{max(100 * (1 - cost / theirs), 0):.1f}",
            ]
        )
    print_table(["Instance", "Reliability", "Authors' cheapest", "auto", "Saving %"], rows)
    print(f"Mean saving: {statistics.mean(float(row[-1]) for row in rows):.1f}%")


if __name__ == "__main__":
    OUT.mkdir(exist_ok=True)
    study("rd400-study")
    effectiveness()
    shares("sensitivity", SCENARIOS)
    shares("connectivity-mixes", SCENARIOS[1:3])
    equal_reliability()
