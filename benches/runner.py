#!/usr/bin/env python3
"""How a run scales with scenarios, ranks and size. Needs h5diff."""

import subprocess
from pathlib import Path

from harness import print_table, run_config, scratch, survnet


def config(nodes: int, percent: int, iterations: int, side: int) -> str:
    axis = f"{{ from = 0.9, to = 0.99, steps = {side} }}" if side > 1 else "0.95"
    return f"""
        [[instances]]
        generate = {{ nodes = {nodes}, seed = 1 }}
        terminal_percent = {percent}
        [search]
        algorithm = "grasp-vnd"
        iterations = {iterations}
        [sensitivity]
        node_reliability = {axis}
        link_reliability = {axis}
    """


def scenarios(output: Path) -> None:
    rows = []
    for nodes, percent, iterations in [(50, 35, 1000), (400, 20, 30)]:
        small, large = (run_config(config(nodes, percent, iterations, side), output).seconds for side in (3, 20))
        rows.append([f"{nodes} nodes, {iterations} designs", f"{small:.2f}", f"{large:.2f}", f"{large / small:.2f}"])
    print_table(["Run", "3 x 3 s", "20 x 20 s", "Ratio"], rows)


def same(a: Path, b: Path) -> bool:
    return subprocess.run(["h5diff", "-q", "--exclude-path", "/run", a, b], check=False).returncode == 0


def ranks(folder: Path) -> None:
    text = config(400, 20, 200, 3) + '[reliability]\nmethod = "rvr"'
    runs = {count: run_config(text, folder / f"{count}.h5", count) for count in (1, 2, 32)}
    rows = [
        [
            count,
            f"{run.seconds:.1f}",
            f"{runs[1].seconds / run.seconds:.2f}",
            same(folder / "1.h5", folder / f"{count}.h5"),
        ]
        for count, run in runs.items()
    ]
    print_table(["Ranks", "Seconds", "Times as fast", "Same file"], rows)


def size(output: Path) -> None:
    rows = []
    for designs, side in [(1000, 20), (2500, 20), (25_000, 20), (111_112, 3), (1_111_112, 3)]:
        run = run_config(config(50 if side > 3 else 12, 35, designs, side), output, 2)
        report = survnet("report", output)
        sizes = f"{run.megabytes:.0f}", f"{output.stat().st_size / 2**20:.1f}"
        rows.append([f"{designs:,} x {side * side}", f"{run.seconds:.1f}", *sizes, f"{report.seconds:.1f}"])
    print_table(["Designs x scenarios", "Seconds", "MB a rank", "File MB", "Report s"], rows)


if __name__ == "__main__":
    with scratch() as name:
        scenarios(Path(name) / "r.h5")
        ranks(Path(name))
        size(Path(name) / "r.h5")
