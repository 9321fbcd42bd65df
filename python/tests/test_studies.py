"""Configs and their results, through the wheel's command and through Python."""

import os
import pickle
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import pytest

import survnet
from support import CONFIG, PROJECT, SOURCE, TOOLS_PATH, WHEEL, command, python, tool

# These say how a run went, and not what it found.
TIMES = ["seconds", "build", "sampling_ranks", "trace_count"]


@pytest.fixture(autouse=True)
def config(in_empty_folder):
    Path("study.toml").write_text(CONFIG)


def assert_same(own, theirs):
    assert own.tables == theirs.tables and len(own.designs) == 12
    for table in set(own.tables) - {"traces"}:
        pd.testing.assert_frame_equal(*(file[table].drop(columns=TIMES, errors="ignore") for file in (own, theirs)))


def test_shards_merge_and_report_as_in_the_source_build():
    # Neither the command nor its computing process may import from the current folder.
    Path("survnet.py").write_text("raise SystemExit('shadowed')")
    for shard in range(2):
        command(WHEEL, "run", "study.toml", f"--shard={shard}/2", f"--output={shard}.h5")
    command(WHEEL, "merge", "0.h5", "1.h5", "--output=wheel.h5")
    command(SOURCE, "run", "study.toml", "--output=source.h5")
    assert_same(survnet.read_results("wheel.h5"), survnet.read_results("source.h5"))
    assert_same(survnet.run("study.toml", Path("python.h5"), threads=1), survnet.read_results("source.h5"))

    command(WHEEL, "report", "source.h5", "--output=wheel.html")
    command(SOURCE, "report", "source.h5", "--output=source.html")
    assert Path("wheel.html").read_text() == Path("source.html").read_text()
    assert "is up to date" in command(SOURCE, "run", "study.toml", "--output=python.h5").stderr


def test_the_frames_are_the_exported_tables():
    results = survnet.run("study.toml", "study.h5")
    command(SOURCE, "export", "study.h5", "--output=tables")
    assert {path.stem for path in Path("tables").iterdir()} == set(results.tables)
    for table in results.tables:
        own = results[table]
        texts = [name for name in own if not pd.api.types.is_numeric_dtype(own[name])]
        exported = pd.read_csv(f"tables/{table}.csv", dtype=dict.fromkeys(texts, str))
        exported = exported.fillna(dict.fromkeys(texts, "")).astype(own.dtypes)
        pd.testing.assert_frame_equal(own, exported, rtol=1e-12, atol=0)
    designs = results.designs
    assert (designs.accepted.dtype, designs.case.dtype, set(designs.method)) == (bool, "int64", {"exact"})
    assert list(results.links.groupby("design").cost.sum()) == pytest.approx(list(designs.cost))
    assert results.routes.empty
    with pytest.raises(KeyError, match="expected one of cases"):
        results["design"]

    saved = pickle.dumps(survnet.read_results("study.h5"))
    os.remove("study.h5")
    assert_same(pickle.loads(saved), results)


def test_a_run_takes_changes_and_raises_its_errors():
    changes = {"problem.p_min": [0.5], "search.algorithm": "auto", "search.iterations": 1, "sensitivity": None}
    assert list(survnet.run("study.toml", "one.h5", set=changes).cases.algorithm) == ["auto"]
    with pytest.raises(survnet.InputError, match="did you mean `p_min`"):
        survnet.run("study.toml", "bad.h5", set={"problem.pmin": 0.5})
    with pytest.raises(survnet.StoppedError, match="resume"):
        survnet.run("study.toml", "long.h5", set={"search.iterations": 10**5}, wall_time=1)
    with pytest.raises(FileNotFoundError, match="unfinished"):
        survnet.read_results("long.h5")


def test_ctrl_c_leaves_a_run_ready_to_resume():
    code = """
import survnet
try:
    survnet.run("study.toml", "long.h5", set={"search.iterations": 10**4})
except KeyboardInterrupt:
    raise SystemExit(3)
"""
    with subprocess.Popen([sys.executable, "-c", code], start_new_session=True) as process:
        try:
            while process.poll() is None and not re.search(r'"done":[1-9]', status("long.h5")):
                time.sleep(0.1)
        finally:
            # As a terminal does.
            os.killpg(process.pid, signal.SIGINT)
    assert process.returncode == 3
    again = ["run", "study.toml", "--output=long.h5", "--set=search.iterations=10000", "--wall-time=1"]
    assert "resuming" in command(SOURCE, *again, status=75).stderr


def status(output):
    return subprocess.run([SOURCE, "status", output, "--json"], capture_output=True, text=True, check=False).stdout


def test_under_a_launcher_it_says_that_it_has_no_mpi(monkeypatch):
    tool("mpirun")
    monkeypatch.setenv("PATH", TOOLS_PATH)
    for name in ("OMPI_ALLOW_RUN_AS_ROOT", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM"):
        monkeypatch.setenv(name, "1")
    refusal = command(PROJECT / "scripts/mpirun.sh", 2, WHEEL, "run", "study.toml", status=2).stderr
    assert refusal.count("the Python wheel has no MPI") == 1
    assert os.listdir() == ["study.toml"]


def test_under_srun_it_says_so_too(monkeypatch):
    monkeypatch.setenv("SLURM_STEP_NUM_TASKS", "4")
    monkeypatch.setenv("SLURM_PROCID", "0")
    with pytest.raises(survnet.InputError, match="the Python wheel has no MPI"):
        survnet.run("study.toml", "study.h5")


def test_the_examples_of_the_manual_run():
    for folder in ("examples", "configs"):
        Path(folder).symlink_to(PROJECT / folder)
    examples = re.findall(r"```python\n(.*?)```", (PROJECT / "docs/python.md").read_text(), re.DOTALL)
    assert len(examples) >= 3
    assert python("\n".join(examples)).startswith("14.0 ")
