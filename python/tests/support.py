"""The project's examples, and the two commands that are compared."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

PROJECT = Path(__file__).parents[2]
SPAIN, EXISTING, DUCTS = (PROJECT / f"examples/spain{part}.csv" for part in ("", "-existing", "-ducts"))
WHEEL = str(Path(sys.executable).with_name("survnet"))
SOURCE = os.environ["SURVNET_SOURCE_BUILD"]
TOOLS_PATH = os.environ.get("SURVNET_TOOLS_PATH", os.environ["PATH"])
# The tests' wheel is not optimised.
BRIEF = {"iterations": 2, "effort": 0.02}

CONFIG = """
name = "study"
[seeds]
master = 7
[[instances]]
generate = { kind = "points", nodes = 14, seed = 1 }
terminal_percent = 60
[problem]
link_reliability = 0.97
p_min = [0.9, 0.98]
[search]
algorithm = ["auto", "grasp-vnd"]
iterations = 3
effort = 0.02
[sensitivity]
link_reliability = [0.9, 0.99]
"""


def command(program, *words, status=0):
    done = subprocess.run([program, *map(str, words)], capture_output=True, text=True, timeout=300, check=False)
    assert done.returncode == status, done.stderr
    return done


def source_json(*words, status=0, **keys):
    """What the source build prints for the flags that these keys are."""
    flags = [f"--{key.replace('_', '-')}" + ("" if value is True else f"={value}") for key, value in keys.items()]
    return json.loads(command(SOURCE, *words, *flags, "--json", status=status).stdout)


def python(code, *words):
    return command(sys.executable, "-c", code, *words).stdout


def tool(name):
    path = shutil.which(name, path=TOOLS_PATH)
    if path is None:
        (pytest.fail if os.environ.get("SURVNET_NEEDS_TOOLS") else pytest.skip)(f"{name} is not installed")
    return path


def unordered(links):
    return {frozenset(link[:2]) for link in links}


def mesh():
    """Its nodes are tuples, and its costs uneven."""
    graph = nx.grid_2d_graph(3, 4)
    for number, (u, v) in enumerate(graph.edges):
        graph.edges[u, v]["weight"] = 1 + number * 7 % 11 / 3
    return graph


def ring(nodes, kind=nx.Graph, **attributes):
    graph = kind()
    nx.add_cycle(graph, nodes, **{"cost": 1, **attributes})
    return graph
