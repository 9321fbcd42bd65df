#!/usr/bin/env python3
"""grasp-vnd and RVR on one thread, against the authors' program; and one descent on two threads."""

import argparse
import shutil
import statistics
from pathlib import Path

import h5py
from harness import (
    HOSTILE,
    REFERENCE,
    authors_instance,
    data,
    measure,
    print_table,
    reference,
    run_config,
    scratch,
    survnet,
)

SEARCH = "[search]\nalgorithm = 'grasp-vnd'\niterations = {}\n"


def peer_log(peer: Path, instance: Path, iterations: int, replications: int) -> list[list[float]]:
    """The rows of the peer's log, whose last column is an iteration's seconds. It writes beside its input."""
    with scratch() as folder:
        copy = Path(shutil.copy(instance, folder))
        measure([peer, copy, iterations, 5, 0, replications, 1])
        lines = (copy.with_suffix("") / "Log_Iteraciones/log.txt").read_text().splitlines()
    return [[float(cell) for cell in line.split()] for line in lines]


def compare_search(peer: Path | None, folder: Path) -> None:
    published, rows = reference("published-runs.csv"), []
    for name, stated in reference("peer-times.csv").items():
        terminals = REFERENCE / f"terminals/{name}.txt"
        source = f"file = '{authors_instance(name)}'"
        if terminals.exists():
            source = f"file = '{data('tsplib/rd400.tsp')}'\nterminals_file = '{terminals}'"
        run_config(f"[[instances]]\n{source}\n{SEARCH.format(20 if terminals.exists() else 1000)}", folder / "r.h5")
        with h5py.File(folder / "r.h5") as results:
            seconds, cost = results["run/designs/seconds"][:].mean(), results["designs/cost"][:].mean()
        theirs, source = float(stated["search_seconds"]), "stated"
        if peer and not terminals.exists():
            log = peer_log(peer, authors_instance(name), max(4, int(50 / theirs)), 2)
            theirs, source = statistics.mean(row[-1] for row in log), "same run"
        ratio = f"{cost / float(published[name]['mean_vnd_cost']):.3f}" if name in published else "-"
        rows.append([name, f"{theirs:.2f} ({source})", f"{1e3 * seconds:.2f}", f"{theirs / seconds:.0f}", ratio])
    print_table(["Instance", "Peer s", "survnet ms", "Times as fast", "Mean cost over the authors'"], rows)


def compare_rvr() -> None:
    """The peer cannot judge a given design, so its stated times on these two stand in."""
    rows, count = [], 10_000_000
    for name, stated in reference("peer-times.csv").items():
        if stated["rvr_seconds"]:
            design = data(f"networkdesign/designs/{name}.xml")
            run = survnet(
                "reliability", design, *HOSTILE, "--method", "rvr", "--replications", count, "--threads", 1, "--json"
            )
            ours, theirs = run.seconds / count, float(stated["rvr_seconds"]) / 1e4
            variance = run.json()["std_error"] ** 2 * count / 1e4
            rows.append(
                [
                    name,
                    f"{1e6 * theirs:.0f}",
                    f"{1e6 * ours:.3f}",
                    f"{theirs / ours:.0f}",
                    stated["rvr_variance"],
                    f"{variance:.2e}",
                ]
            )
    print_table(["Design", "Peer µs", "survnet µs", "Times as fast", "Peer variance", "survnet variance"], rows)


def two_threads() -> None:
    """Single iterations. A run whose only move is add-link, at no effort, times all but the descent."""
    rows = []
    for percent in (20, 35, 50):
        totals = [0.0, 0.0, 0.0]
        for seed in range(6):
            command = [
                "solve",
                data("tsplib/rd400.tsp"),
                "--terminal-percent",
                percent,
                "--algorithm",
                "grasp-vnd",
                "--seed",
                seed,
            ]
            command += ["--iterations", 1, "--method", "crude", "--replications", 2]
            variants = (["--moves", "add-link", "--effort", "0.001"], ["--threads", "1"], ["--threads", "2"])
            for place, flags in enumerate(variants):
                totals[place] += min(survnet(*command, *flags).seconds for _ in range(3)) / 6
        one, two = totals[1] - totals[0], totals[2] - totals[0]
        rows.append([percent, f"{1e3 * one:.0f}", f"{1e3 * two:.0f}", f"{one / two:.2f}"])
    print_table(["rd400, terminals %", "1 thread ms", "2 threads ms", "Times as fast"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--peer", type=Path, help="the authors' NetworkDesign, built with -O2; else its stated times count"
    )
    peer = parser.parse_args().peer
    with scratch() as folder:
        compare_search(peer and peer.resolve(), Path(folder))
    compare_rvr()
    two_threads()


if __name__ == "__main__":
    main()
