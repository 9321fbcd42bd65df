"""Running a config, and reading its results."""

from __future__ import annotations

import json
import os
import sys
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from . import _native
from ._command import program
from ._errors import Error, InputError, StoppedError, warn
from ._values import existing, plain_keys

if TYPE_CHECKING:
    from pandas import DataFrame

    from ._keys import Path

_ERRORS: dict[int, type[Error]] = {2: InputError, 75: StoppedError}


class _Table:
    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, results: Results, owner: type) -> DataFrame:
        return self if results is None else results[self._name]


class Results:
    """The tables of a results file, with the columns of `survnet export`. Each is read when it is first used."""

    cases, designs, links, evaluations, front = _Table(), _Table(), _Table(), _Table(), _Table()
    moves, traces, failures, nodes, routes = _Table(), _Table(), _Table(), _Table(), _Table()

    def __init__(self, path: Path) -> None:
        if not os.path.exists(path) and os.path.exists(f"{os.fspath(path)}.journal"):
            raise FileNotFoundError(f"{os.fspath(path)} is not written yet: its run is unfinished, so repeat the run")
        self.path = existing(path)
        self._file = _native.ResultsFile(self.path)
        self._frames: dict[str, DataFrame] = {}
        self.tables = self._file.table_names()
        """The names of those that this file has."""

    def __getitem__(self, table: str) -> DataFrame:
        """A table that this file lacks, such as `routes` where no link has one, is empty."""
        import numpy
        import pandas

        def values(kind: str, data: bytearray, texts: list[str]) -> Any:
            if kind == "str":
                return pandas.Series(texts, dtype=str)
            numbers = numpy.frombuffer(data, kind)
            return pandas.Series(numpy.array(texts, dtype=object)[numbers], dtype=str) if texts else numbers

        if not isinstance(vars(Results).get(table), _Table) and table not in self.tables:
            raise KeyError(f"there is no table `{table}`; expected one of {', '.join(self.tables)}")
        if table not in self._frames:
            columns = self._file.columns(table) if table in self.tables else []
            self._frames[table] = pandas.DataFrame({column[0]: values(*column[1:]) for column in columns})
        return self._frames[table]

    def __getstate__(self) -> dict[str, object]:
        """With every table, since the file may be gone by the time that this is loaded."""
        return {"path": self.path, "tables": self.tables, "_frames": {table: self[table] for table in self.tables}}

    def __repr__(self) -> str:
        return f"Results({self.path!r})"


def read_results(path: Path) -> Results:
    """Opens a results file of any version."""
    return Results(path)


def _toml(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key} = {_toml(own)}" for key, own in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return json.dumps(plain_keys({"set": value})["set"], ensure_ascii=False)


def run(
    config: Path,
    output: Path,
    *,
    set: Mapping[str, object] | None = None,
    shard: tuple[int, int] | None = None,
    threads: int | None = None,
    wall_time: float | str | None = None,
    data_dir: Path | None = None,
    fresh: bool = False,
    prune: bool = False,
    force: bool = False,
) -> Results:
    """Runs a config as `survnet run` does, in a process of its own, and opens its results.

    `set` changes keys of the config, as in `{"problem.p_min": [0.9, 0.99]}`. Progress goes to standard error. After
    Ctrl-C or a `StoppedError`, repeating the call resumes the run.
    """
    import subprocess

    values = {"output": output, "shard": shard and "{}/{}".format(*shard), "threads": threads, "wall-time": wall_time}
    flags = [
        f"--{name}={value}" for name, value in plain_keys({**values, "data-dir": data_dir}).items() if value is not None
    ]
    flags += [f"--{name}" for name, is_set in {"fresh": fresh, "prune": prune, "force": force}.items() if is_set]
    flags += [f"--set={key}={_toml(value)}" for key, value in (set or {}).items()]
    command = [*program(), "run", *flags, "--", existing(config)]
    # The error, or why the run stopped, comes last.
    last: list[str] = []
    with subprocess.Popen(
        command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, encoding="utf-8"
    ) as process:
        try:
            for line in process.stderr or ():
                kind, _, rest = line.partition(": ")
                if last or kind == "error" or line.startswith("stopped "):
                    last.append(rest if kind == "error" else line)
                elif kind in ("note", "warning"):
                    warn([rest.rstrip()])
                else:
                    sys.stderr.write(line)
        except BaseException:
            # The run then saves its work. A second SIGINT would end it at once.
            process.terminate()
            process.communicate()
            raise
    if status := process.returncode:
        raise _ERRORS.get(status, Error)("".join(last).rstrip() or f"the run ended with status {status}")
    return Results(os.fsdecode(output))
