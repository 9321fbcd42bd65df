#!/usr/bin/env python3
"""What rank 0 spends on tasks, messages and heartbeats, and what threads cost in memory. Needs Open MPI.

Rank 0 computes in a process of its own, so its CPU time is that of the dispatch and the journal alone.
"""

import os
import signal
import subprocess
import time
from pathlib import Path

from harness import AS_ROOT, SURVNET, print_table, run_config, scratch

TINY = (
    '[[instances]]\ngenerate = {{ nodes = 4 }}\n{sweep}\n[search]\nalgorithm = "grasp-vnd"\niterations = {iterations}'
)
WIDE = """
    [[instances]]
    generate = { nodes = 1200, seed = 1 }
    terminals = ["1", "2", "3"]
    [search]
    algorithm = "grasp-vnd"
    iterations = 32
"""


class Run:
    """A run under mpirun, from its first line of progress until it is stopped."""

    def __init__(self, folder: Path, config: str, ranks: int) -> None:
        (folder / "c.toml").write_text(config)
        self.output, log = folder / "c.h5", folder / "log"
        command = ["mpirun", "-n", str(ranks), "--oversubscribe", "--bind-to", "none", SURVNET, "run", "c.toml"]
        with log.open("w") as sink:
            self.launcher = subprocess.Popen(
                [*command, "--threads=1", "--fresh"], cwd=folder, env=os.environ | AS_ROOT, stdout=sink, stderr=sink
            )
        while "progress" not in log.read_text():
            if self.launcher.poll() is not None:
                raise SystemExit(log.read_text())
            time.sleep(0.05)
        self.rank_0 = next(
            process
            for process in children(self.launcher.pid)
            if b"OMPI_COMM_WORLD_RANK=0\0" in Path(f"/proc/{process}/environ").read_bytes()
        )

    def cpu_seconds(self) -> float:
        threads = Path(f"/proc/{self.rank_0}/task").glob("*/schedstat")
        return sum(int(thread.read_text().split()[0]) for thread in threads) / 1e9

    def sample(self, seconds: float) -> tuple[float, float]:
        """Rank 0's CPU seconds and the tasks that it journals, over so many seconds."""
        journal = self.output.with_name("c.h5.journal")
        size, before = journal.stat().st_size, self.cpu_seconds()
        time.sleep(seconds)
        with journal.open("rb") as records:
            records.seek(size)
            return self.cpu_seconds() - before, records.read().count(b"\xf5SN\n")

    def stop(self) -> None:
        self.launcher.send_signal(signal.SIGUSR1)
        self.launcher.wait()


def children(parent: int) -> list[int]:
    lists = Path(f"/proc/{parent}/task").glob("*/children")
    return [int(word) for own in lists for word in own.read_text().split()]


def tasks(folder: Path) -> None:
    """With one iteration to a case no task can be batched, and tiny tasks leave only the overhead."""
    rows = []
    for name, cases, iterations in [("In batches", 1, 10_000_000), ("One to a message", 50_000, 1)]:
        sweep = f"node_cost = {{ from = 1, to = {cases}, step = 1 }}"
        run = Run(folder, TINY.format(sweep=sweep, iterations=iterations), 8)
        seconds, count = run.sample(2)
        run.stop()
        rows.append([name, f"{1e6 * seconds / count:.1f}", f"{count / seconds:,.0f}"])
    print_table(["Tasks", "Rank 0's CPU for each, µs", "So at most, a second"], rows)


def heartbeats(folder: Path) -> None:
    """The only task outlasts the measurement, so all that rank 0 does is to poll and to answer heartbeats."""
    rows = []
    for ranks in (2, 16, 100):
        run = Run(folder, "[[instances]]\ngenerate = { nodes = 300 }\n[search]\neffort = 1000\niterations = 1", ranks)
        time.sleep(3)
        seconds, _ = run.sample(10)
        run.stop()
        rows.append([ranks, f"{100 * seconds / 10:.1f}"])
    print_table(["Ranks", "Rank 0's load, % of a core"], rows)


def memory(folder: Path) -> None:
    rows = [[count, f"{run_config(WIDE, folder / 'wide.h5', threads=count).megabytes:.0f}"] for count in (1, 32)]
    print_table(["Threads", "Peak MB"], rows)


if __name__ == "__main__":
    with scratch() as name:
        for measure in (tasks, heartbeats, memory):
            measure(Path(name))
