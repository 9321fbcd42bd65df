#!/usr/bin/env python3
"""Runs the paper's studies from configs/, and sets their tables beside the authors' logs. Needs h5py and pandas."""

import statistics
from pathlib import Path

import h5py
import pandas as pd
from harness import HOSTILE, PROJECT, authors_instance, print_table, reference, survnet

OUT = PROJECT / "out"
SCENARIOS = [(99, 99), (99, 97), (99, 95), (97, 99), (95, 99)]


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


def beside(ours: float, published: dict[str, str] | None, column: str, decimals: int) -> str:
    return f"{ours:.{decimals}f}" + (f" / {float(published[column]):.{decimals}f}" if published else "")


def effectiveness() -> None:
    sampled, exact = study("effectiveness")
    logs, rows = reference("published-runs.csv"), []
    for name, own in sampled.groupby("name", sort=False):
        means = [
            ((100 * (1 - own.construction_cost / own.whole_cost)).mean(), "mean_ic_pct", 2),
            ((100 * (1 - own.cost / own.construction_cost)).mean(), "mean_ivnd_pct", 1),
            (own.cost.mean(), "mean_vnd_cost", 0),
            (own.reliability.mean(), "mean_r_99_95", 3),
        ]
        rows.append([name, *(beside(value, logs.get(name), column, decimals) for value, column, decimals in means)])
    print_table(["Instance", "%IC", "%IVND", "Mean cost", "Mean R"], rows)
    ratios = [
        own.cost.mean() / float(logs[name]["mean_vnd_cost"]) for name, own in sampled.groupby("name") if name in logs
    ]
    print(f"Mean cost over the authors': {min(ratios):.3f} to {max(ratios):.3f}, mean {statistics.mean(ratios):.3f}")
    print(f"RVR against exact: at most {(sampled.reliability - exact.reliability).abs().max():.4f} apart\n")


def shares(name: str, scenarios: list[tuple[int, int]]) -> None:
    sampled, exact = study(name)
    logs, columns = reference("published-runs.csv"), [f"{node}_{link}" for node, link in scenarios]
    rows = [
        [
            case,
            *(
                beside(100 * (own[column] >= 0.98).mean(), logs.get(case), f"pct_over_98_at_{column}", 0)
                for column in columns
            ),
        ]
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
