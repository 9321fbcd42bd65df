"""Exceptions and warnings."""

import math
import warnings

import networkx as nx
import pandas as pd
import pytest

import survnet
from support import BRIEF, SOURCE, SPAIN, command, ring
from survnet import _keys, _native


@pytest.mark.parametrize(
    ("keys", "kind", "words"),
    [
        ({"link_reliabilty": 0.9}, TypeError, "did you mean `link_reliability`"),
        ({"p_min": "high"}, TypeError, "p_min: invalid type"),
        ({"p_min": object()}, TypeError, "p_min"),
        ({"iterations": 2.5}, TypeError, "iterations"),
        ({"risks": [1]}, TypeError, "a DataFrame or a path"),
        ({"links": SPAIN}, TypeError, "its own links"),
        ({"risks": "absent.csv"}, FileNotFoundError, "absent.csv"),
        ({"p_min": math.nan}, ValueError, "p_min is nan"),
        ({"p_min": 2}, ValueError, "from 0 to 1"),
        ({"seed": -1}, ValueError, "seed"),
        ({"threads": 0}, ValueError, "threads is 0"),
        ({"threads": -1}, ValueError, "threads is -1"),
        ({"threads": 1025}, ValueError, "threads is 1025"),
        ({"algorithm": "best"}, ValueError, "grasp-vnd"),
        ({"moves": ["twoopt"]}, ValueError, "did you mean `two-opt`"),
        ({"terminals": ["a", "z"]}, ValueError, "`z` is not a node"),
        ({"node_key": "label"}, ValueError, "is for files"),
        ({"risks": pd.DataFrame()}, ValueError, "no rows"),
    ],
)
def test_a_bad_keyword(keys, kind, words):
    with pytest.raises(kind, match=words):
        survnet.solve(ring("abc"), **keys)


@pytest.mark.parametrize(
    ("network", "kind", "words"),
    [
        ([(1, 2)], TypeError, "not list"),
        ("absent.csv", FileNotFoundError, "absent.csv"),
        (nx.Graph(), ValueError, "no nodes"),
        (nx.cycle_graph(3), ValueError, "missing_link_cost"),
        (ring("abc", cost="dear"), ValueError, "edge 1: cost `dear` is not a number"),
        (ring("abc", cost=math.inf), ValueError, "not a number"),
        (pd.DataFrame({"p": [1, 2]}), ValueError, "no coordinates"),
        (pd.DataFrame({"from": [1, 2], "to": [2, None], "cost": 1}), ValueError, "row 2: `to` is missing"),
    ],
)
def test_a_bad_network(network, kind, words):
    with pytest.raises(kind, match=words):
        survnet.solve(network)


def test_other_bad_arguments():
    with pytest.raises(TypeError, match="only `solve` takes it"):
        survnet.reliability(ring("abc"), iterations=2)
    with pytest.raises(TypeError, match="a design's link"):
        survnet.check(ring("abc"), ["ab"])
    with pytest.raises(ValueError, match="not a results file"):
        survnet.read_results(SPAIN)


def test_the_three_ways_to_have_no_design_differ():
    with pytest.raises(survnet.ImpossibleError):
        survnet.solve(nx.path_graph(3), missing_link_cost=1)
    # This algorithm takes the cheapest ring, and only then looks at the threshold.
    keys = {"missing_link_cost": 1, "link_reliability": 0.9, "p_min": 0.99, "algorithm": "grasp-vnd"}
    with pytest.raises(survnet.NoneFoundError):
        survnet.solve(nx.complete_graph(5), iterations=2, **keys)
    with pytest.raises(survnet.OutOfTimeError) as caught:
        survnet.solve(nx.complete_graph(5), time_limit=0.05, **keys)
    assert isinstance(caught.value, survnet.InfeasibleError)


def test_notes_are_warnings_from_the_callers_line(capfd):
    with pytest.warns(survnet.Note, match="not used: `colour`") as notes:
        survnet.solve(ring("abc", colour="red"), **BRIEF)
    assert [note.filename for note in notes] == [__file__]
    with pytest.warns(survnet.Note, match="no link has a chance of failing"):
        survnet.reliability(ring("abc"))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        survnet.solve(ring("abc"), link_reliability=0.9, **BRIEF)
    assert capfd.readouterr() == ("", "")


def test_the_typed_keywords_and_the_version_are_the_librarys():
    for typed, searches in [(_keys.SolveKeys, True), (_keys.JudgeKeys, False)]:
        assert set(typed.__annotations__) == {"threads", *_native.Keys.names(searches)}
    assert command(SOURCE, "--version").stdout.split() == ["survnet", survnet.__version__]
