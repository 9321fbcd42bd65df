"""What the benchmarks share: running survnet, and printing tables for the docs."""

import csv
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

PROJECT = Path(__file__).resolve().parent.parent
DATA = Path(os.environ.get("SURVNET_DATA") or PROJECT / "data").resolve()
REFERENCE = PROJECT / "reference"
SURVNET = os.environ.get("SURVNET", str(PROJECT / "target/release/survnet"))
HOSTILE = ["--node-reliability", "0.99", "--link-reliability", "0.95"]
AS_ROOT = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}


@dataclass
class Measured:
    seconds: float
    megabytes: float
    """The peak resident memory of the largest process."""
    output: str

    def json(self) -> dict[str, Any]:
        answer: dict[str, Any] = json.loads(self.output)
        return answer


def data(path: str) -> Path:
    """A path in the public data."""
    if not (DATA / path.partition("/")[0]).exists():
        sys.exit(f"{path} is not under {DATA}; run `make data`, or set SURVNET_DATA")
    return DATA / path


def listed_file(path: str) -> Path:
    """A file as the reference tables name it: under `data/` or `reference/`."""
    return data(path.removeprefix("data/")) if path.startswith("data/") else PROJECT / path


def read_rows(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text().splitlines()))


def reference(name: str) -> dict[str, dict[str, str]]:
    """A reference table, by instance."""
    return {row["instance"]: row for row in read_rows(REFERENCE / name)}


def authors_instance(name: str) -> Path:
    return data(f"networkdesign/instances/{name}.xml")


def measure(command: Sequence[object]) -> Measured:
    # GNU time starts the command, since a child of this process would inherit its peak memory.
    words = ["/usr/bin/time", "--format=%M", *map(str, command)]
    started = time.perf_counter()
    ran = subprocess.run(words, capture_output=True, text=True, errors="replace", env=os.environ | AS_ROOT, check=False)
    seconds = time.perf_counter() - started
    if ran.returncode != 0:
        sys.exit(f"{' '.join(words[2:])} failed:\n{ran.stderr}")
    return Measured(seconds, int(ran.stderr.split()[-1]) / 1024, ran.stdout)


def survnet(*arguments: object, ranks: int = 0) -> Measured:
    launcher = ["mpirun", "-n", ranks, "--oversubscribe", "--bind-to", "none"] if ranks else []
    return measure([*launcher, SURVNET, *arguments])


def run_config(text: str, output: Path, ranks: int = 0, threads: int = 1) -> Measured:
    config = output.parent / "benchmark.toml"
    config.write_text(text)
    return survnet("run", config, "--output", output, "--threads", threads, "--fresh", ranks=ranks)


def scratch() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix="survnet-bench-")


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print("| " + " | ".join(header) + " |\n|---|" + "---:|" * (len(header) - 1))
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
    print()
