"""NetworkX in and out."""

import copy
import math
import re
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest

import survnet
from support import BRIEF, SOURCE, command, mesh, ring, source_json, unordered


@pytest.mark.parametrize(
    "search",
    [BRIEF, {"algorithm": "grasp-vnd", "k": 3, "iterations": 20, "moves": "key-path", "transitions": "probabilistic"}],
)
def test_a_graph_has_the_commands_answer(search):
    graph, keys = mesh(), {"link_reliability": 0.98, "p_min": 0.96, "seed": 5, **search}
    nx.write_graphml(graph, "mesh.graphml")
    before, expected = copy.deepcopy(graph), source_json("solve", "mesh.graphml", **keys)
    for threads in (1, 3):
        found = survnet.solve(graph, threads=threads, **keys)
        assert [[str(u), str(v)] for u, v in found.links] == expected["links"]
        for field in ("cost", "reliability", "unreliability", "method", "iterations", "stopped_by_clock"):
            assert getattr(found, field) == expected[field]
    assert nx.utils.graphs_equal(graph, before)

    design = found.graph()
    assert nx.node_connectivity(design) >= 2 and set(design) == set(graph)
    assert design.size("weight") == pytest.approx(found.cost) == design.size("cost")
    assert survnet.reliability(design).unreliability == pytest.approx(found.unreliability)


def test_a_sampled_reliability_is_the_commands():
    nx.write_graphml(mesh(), "mesh.graphml")
    keys = {"link_reliability": 0.9, "method": "crude", "replications": 5000, "seed": 3}
    found, expected = survnet.reliability(mesh(), **keys), source_json("reliability", "mesh.graphml", **keys)
    assert found.std_error == expected["std_error"] > 0
    assert list(found.interval) == expected["interval"]


def test_reliabilities_that_can_be_worked_out():
    square = survnet.reliability(nx.cycle_graph(4), link_reliability=0.9, per_pair=True)
    assert square.reliability == pytest.approx(0.9**4 + 4 * 0.1 * 0.9**3)
    assert square.pairs[0, 2].unreliability == pytest.approx((1 - 0.81) ** 2)
    path = survnet.reliability(nx.path_graph(3), link_reliability=0.9, sources=0, per_site=True)
    assert (path.sites[1].reliability, path.sites[2].reliability) == pytest.approx((0.9, 0.81))
    apart = nx.empty_graph(2)
    assert survnet.reliability(apart, link_reliability=0.9).reliability == 0


class Site:
    def __str__(self):
        return "site"

    __repr__ = __str__


def test_nodes_come_back_as_the_callers_own_objects():
    nodes = [1, "1", " 1", (1, "a"), "", " ", "a", "A", "nan", 2.5, np.int64(7), frozenset([3]), Site(), Site(), "<b>"]
    graph = ring(nodes)
    found = survnet.solve(graph, **BRIEF)
    assert unordered(found.links) == unordered(graph.edges)
    assert all(own is given for own, given in zip(found.graph(), nodes, strict=True))
    assert survnet.check(graph, found.links).cost == len(nodes)
    ElementTree.fromstring(found._repr_svg_())
    for ends, length in [([1, "1"], 1), ([1, " 1"], 2), (nodes[12:14], 1), (iter(["", "a"]), 2)]:
        assert survnet.solve(graph, terminals=ends, requirement=1, **BRIEF).cost == length


def test_a_tuple_is_one_node_if_the_graph_has_it():
    found = survnet.solve(mesh(), sources=(0, 0), terminals=[(0, 1)], requirement=1, **BRIEF)
    assert found.links == [((0, 0), (0, 1))]


def test_numpy_values_and_missing_ones():
    graph = ring(np.arange(4), cost=np.float32(0.5), reliability=np.nan)
    graph.edges[0, 1].update(reliability=np.float64(0.5), cost=None)
    nx.set_node_attributes(graph, dict(enumerate(np.array([[0, 0], [3, 4], [9, 9], [0, 9]]))), "pos")
    nx.set_node_attributes(graph, {0: np.True_, 1: True, 2: math.nan}, "terminal")
    keys = {"default_link_reliability": np.float64(0.9), "seed": np.int64(1), "best_effort": np.False_, "p_min": None}
    with pytest.warns(survnet.Note, match="blank"):
        found = survnet.solve(graph, **keys, **BRIEF)
    assert (found.cost, found.unreliability) == pytest.approx((6.5, 0.5 * (1 - 0.9**3)))


def test_a_multigraph_keeps_its_keys():
    graph = nx.MultiGraph()
    graph.add_edge("a", "b", "closed", cost=1, enabled=False)
    for key, cost in [("dear", 9), ("north", 2), ("south", 3)]:
        graph.add_edge("a", "b", key, cost=cost, owner=key.upper())
    found = survnet.solve(graph, link_reliability=0.9, **BRIEF)
    assert (found.cost, found.unreliability) == pytest.approx((5, 0.01))
    assert list(found.graph().edges(keys=True, data="owner")) == [
        ("a", "b", "north", "NORTH"),
        ("a", "b", "south", "SOUTH"),
    ]
    for design, cost in [(found, 5), (found.graph(), 5), ([("b", "a", "dear")], 9), ([("a", "b")], 14)]:
        assert survnet.check(graph, design).cost == cost
    with pytest.warns(survnet.Note, match="stands for all its parallel edges"):
        survnet.check(graph, found.links)


def test_equal_rows_of_a_design_get_a_note():
    graph = nx.MultiGraph([("a", "b", {"cost": 1})] * 2)
    with pytest.warns(survnet.Note, match="equal rows"):
        assert survnet.check(graph, nx.to_pandas_edgelist(graph)).cost == 1
    assert survnet.check(graph, nx.to_pandas_edgelist(graph, edge_key="key")).cost == 2


def test_arcs_are_links_only_on_request():
    graph = ring("abc").to_directed()
    graph.edges["b", "a"].update(cost=5, way="back")
    with pytest.raises(survnet.InputError, match="set `undirected`"):
        survnet.solve(graph)
    with pytest.warns(survnet.Note, match="the higher cost"):
        found = survnet.solve(graph, undirected=True, **BRIEF)
    assert found.cost == 7 and not found.graph().is_directed()
    assert found.graph().edges["a", "b"]["way"] == "back"


class Line:
    """Prints as Shapely's lines do."""

    def __str__(self):
        return "LINESTRING (13.4 52.5, 13.405 52.49, 13.41 52.5)"


def test_a_street_network_as_osmnx_makes_it():
    graph, ids = nx.MultiDiGraph(crs="epsg:4326", created_with="OSMnx 2.0.1"), [10**10 + own for own in range(3)]
    for node, (x, y) in zip(ids, [(13.4, 52.5), (13.41, 52.5), (13.4, 52.51)], strict=True):
        graph.add_node(node, x=x, y=y, street_count=2)
    for u, v, metres in [(0, 1, 2300.0), (1, 0, 2300.0), (1, 2, 1400.0), (2, 0, 1200.0)]:
        graph.add_edge(ids[u], ids[v], osmid=[1, 2], name=["A", "B"], oneway=True, length=np.float64(metres))
    line = graph.edges[ids[0], ids[1], 0]["geometry"] = graph.edges[ids[1], ids[0], 0]["geometry"] = Line()
    found = survnet.solve(graph, undirected=True, cost_per_km=10, **BRIEF)
    assert found.cost == pytest.approx(49)
    assert found.graph().edges[ids[0], ids[1], 0]["geometry"] is line
    assert found.graph().graph["crs"] == "epsg:4326"


def test_a_check_prices_and_names_faults():
    graph = ring("abcd", cost=2)
    assert survnet.check(graph, graph)
    path = survnet.check(graph, [("a", "b"), ("b", "c"), ("c", "d")])
    assert not path and (path.verdict, path.cost) == ("infeasible", 6) and path.faults
    assert survnet.check(graph, []).cost == 0
    assert survnet.check(graph, [("a", "c")]).cost is None
    assert "below p_min" in survnet.check(graph, graph, link_reliability=0.5, p_min=0.9).faults[0]


def test_upgrades_come_back_and_are_checked():
    graph, keys = ring("ab", cost=3), {"max_hops": 2, "disjoint": "edge", "upgrade_factor": 2}
    found = survnet.solve(graph, **keys, **BRIEF)
    assert (found.cost, found.upgraded) == (6, [("a", "b")])
    assert survnet.check(graph, found, **keys) and survnet.check(graph, found.graph(), **keys)
    assert not survnet.check(graph, found.links, **keys)


def test_the_picture_is_the_commands():
    graph = ring("abcd")
    nx.write_graphml(graph, "ring.graphml")
    command(SOURCE, "solve", "ring.graphml", "--link-reliability=0.9", "--effort=0.02", "--output=ring.svg")
    with open("ring.svg") as file:
        expected = file.read()
    assert survnet.solve(graph, link_reliability=0.9, **BRIEF)._repr_svg_() == expected
    assert re.search(">a<", expected)
