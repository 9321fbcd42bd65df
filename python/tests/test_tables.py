"""DataFrames and files."""

import pandas as pd

import survnet
from support import BRIEF, DUCTS, EXISTING, SPAIN, source_json, unordered

RATES = {"failures_per_1000km": 2, "repair_hours": 12}


def test_frames_and_files_in_any_mixture_have_the_commands_answer():
    expected = source_json("solve", SPAIN, links=EXISTING, risks=DUCTS, **RATES, **BRIEF)
    sites, links, risks = map(pd.read_csv, (SPAIN, EXISTING, DUCTS))
    for network, own_links, own_risks in [
        (SPAIN, EXISTING, str(DUCTS)),
        (sites, links, risks),
        (SPAIN, links, risks),
        (sites.convert_dtypes().set_index("name"), EXISTING, DUCTS),
    ]:
        found = survnet.solve(network, links=own_links, risks=own_risks, **RATES, **BRIEF)
        assert (found.cost, found.unreliability) == (expected["cost"], expected["unreliability"])
        assert [list(link) for link in found.new_links] == expected["new_links"]
        assert survnet.check(sites, found, links=links, risks=risks, **RATES).cost == found.cost


def test_a_frame_of_links_alone():
    links = pd.DataFrame({"a": [1, 2, 3, 1], "b": [2.0, 3.0, 4.0, 3.0], "price": [1, 2, 4, 8], "owner": list("wxyz")})
    keys = {"column": {"from": "a", "to": "b", "cost": "price"}, "terminals": [1, 2]}
    found = survnet.solve(links, **keys, **BRIEF)
    assert found.cost == 11 and unordered(found.links) == unordered([(1, 2), (2, 3), (1, 3)])
    assert found.graph().edges[1, 3]["owner"] == "z"
    assert survnet.check(links, links.iloc[[0, 1, 3]], **keys).cost == 11


def test_sites_without_ids_go_by_their_index():
    sites = pd.DataFrame({"x": [0, 3, 3, 50], "y": [0, 0, 4, 50]}, index=[(0, "a"), (0, "b"), (1, "a"), (1, "b")])
    pairs = pd.DataFrame({"from": [(0, "a")], "to": [(1, "a")], "paths": [1]})
    assert survnet.solve(sites, requirements=pairs, **BRIEF).links == [((0, "a"), (1, "a"))]
    assert set(survnet.solve(sites.reset_index(drop=True), **BRIEF).graph()) == {0, 1, 2, 3}


def test_a_files_ids_are_those_of_its_json(tmp_path):
    (tmp_path / "sites.csv").write_text("id,name,x,y\n1,One,0,0\n02,Two,3,0\nc,Three,3,4\n")
    found = survnet.solve("sites.csv", **BRIEF)
    assert found.links == [(1, "02"), (1, "c"), ("02", "c")]
    assert found.graph().nodes["c"] == {"name": "Three", "x": 3, "y": 4, "terminal": True, "cost": 0, "reliability": 1}
    source_json("solve", "sites.csv", output="design.json", **BRIEF)
    assert survnet.check("sites.csv", "design.json").cost == 12
