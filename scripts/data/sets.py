"""Where each public file comes from. SHA256SUMS lists the files."""

from __future__ import annotations

from functools import partial
from pathlib import PurePosixPath

import convert
from download import DataSet, Recipe, Source


def github(repository: str, commit: str) -> Source:
    return Source(f"https://github.com/{repository}", commit)


AUTHORS = github("slaborde/NetworkDesign", "e305034c40fcb939b54925fb61f6c991e2326202")
TSPLIB = github("mastqe/tsplib", "775541365dc3f7f3cd6faa8d0e206036d2c45e0e")
STEINLIB = github("italogs/steiner-tree-problem", "b021e00e688d9e9b80e07f403c46ff473ba424e0")
STEINLIB_OPTIMA = github("sbeyer/steiner-tree-results", "c03a74a7ea221596863a83025575e90d233ceba8")
PACE = github("PACE-challenge/SteinerTree-PACE-2018-instances", "4df73cea9c311faea7d03e6d6bffa8733c34a1aa")
ZOO = github("mroughan/InternetTopologyZoo", "a725bbc4763bf1d0eaea64089ba00c2fe9427fe3")
COUNTS = github("rohan-shah/networkReliability", "0ba88a99e0d8af9d310b00e78171f09e9d356059")
EARTHQUAKES = github("jtapolcai/regional-srlg", "4e82386d305eee796ee7e19f5c573de0efbbea66")
DIMACS = github("HeiConnect/HeiConnect", "f4312c803c196c1c02fa47678ffb28890a14f48f")
OFDS = github("Open-Telecoms-Data/open-fibre-data-standard", "41addf32655407d0bccb5ca6890f1d24be886142")

ZOO_NETWORKS = [
    *("Abilene", "AttMpls", "Arpanet19728", "Geant2012", "Interoute"),
    *("Cogentco", "Ai3", "Ntt", "Aconet", "Bandcon"),
]
# By the file of their counts: each graph, and its terminals.
COUNTED_GRAPHS = {
    **{f"CompleteGraph{n}_2": (f"K{n}", "any two nodes") for n in (6, 7, 8, 9)},
    **{f"GridGraph{n}_0_{n * n - 1}": (f"grid{n}x{n}", "opposite corners") for n in (2, 3, 4)},
    "DodecahedronReordered019Connected": ("dodecahedron", "1 20"),
    "DodecahedronReordered0369121519": ("dodecahedron", "1 4 7 10 13 16 20"),
}


def networkdesign(name: str, _: list[str]) -> Recipe:
    stem = PurePosixPath(name).stem
    within = f"{stem}.xml" if name.startswith("instances/") else f"{stem}/ND_Resultado/{stem}-0.xml"
    return Recipe([(AUTHORS, f"testset/{stem.partition('_')[0]}/{stem}/{within}")])


def tsplib(name: str, _: list[str]) -> Recipe:
    return Recipe([(TSPLIB, "solutions" if name == "optimal-tours.txt" else name)])


def steinlib(name: str, names: list[str]) -> Recipe:
    if name != "optima.csv":
        return Recipe([(STEINLIB, f"Instances/{name}")])
    files = [own for own in names if own.endswith(".stp")]
    return Recipe([(STEINLIB_OPTIMA, "steinlib.csv")], partial(convert.steinlib_optima, files))


def pace2018(name: str, names: list[str]) -> Recipe:
    if name != "optima.csv":
        return Recipe([(PACE, name)])
    files = [own for own in names if own.endswith(".gr")]
    paths = ["track1.csv", "track2.csv", "track3.csv", *files]
    return Recipe([(PACE, path) for path in paths], partial(convert.pace_optima, files))


def topology_zoo(name: str, _: list[str]) -> Recipe:
    if name != "counts.csv":
        return Recipe([(ZOO, name if name == "LICENSE" else f"{name.partition('.')[2]}/{name}")])
    return Recipe([(ZOO, f"gml/{own}.gml") for own in ZOO_NETWORKS], partial(convert.zoo_counts, ZOO_NETWORKS))


def reliability(name: str, _: list[str]) -> Recipe:
    if name != "exact_unreliability.csv":
        return Recipe([(COUNTS, f"RPackage/data/{name}")])
    counts = [(COUNTS, f"Tests/Exhaustive/{file}") for file in COUNTED_GRAPHS]
    return Recipe(counts, partial(convert.unreliabilities, list(COUNTED_GRAPHS.values())))


def italy_earthquakes(name: str, _: list[str]) -> Recipe:
    network = (EARTHQUAKES, "earthquake/network/interroute_j.gml")
    states = (EARTHQUAKES, "earthquake/PSRLG/whole_graph_simple_VII_upper_big_grid.xml")
    return {
        "sites.csv": Recipe([network], convert.sites),
        "links.csv": Recipe([states], convert.earthquake_links),
        "risks.csv": Recipe([states], convert.earthquake_risks),
    }[name]


def augmentation(name: str, _: list[str]) -> Recipe:
    graph, draws = {"aug_email.csv": ("email", 10), "aug_power.csv": ("power", 4)}[name]
    return Recipe([(DIMACS, f"graphs/dimacs10/clustering/{graph}.graph")], partial(convert.augmentation, draws))


def ofds(name: str, _: list[str]) -> Recipe:
    return Recipe([(OFDS, name if name == "LICENSE.md" else f"examples/{name}")])


SETS = [
    DataSet(
        "networkdesign",
        "The instances of Laborde, Robledo, Romero and Viera, and two of their designs. No licence is stated.",
        networkdesign,
    ),
    DataSet("tsplib", "From TSPLIB, by G. Reinelt, with the optimal tours' lengths. No licence is stated.", tsplib),
    DataSet(
        "steinlib",
        "From sets B to E of SteinLib, by Koch, Martin and Voss, with their optima. No licence is stated.",
        steinlib,
    ),
    DataSet("pace2018", "Small Steiner tree instances of the PACE 2018 challenge, with their optima. CC0.", pace2018),
    DataSet(
        "topology-zoo",
        "From the Internet Topology Zoo, by Knight, Nguyen, Falkner, Bowden and Roughan. CC BY 4.0.",
        topology_zoo,
    ),
    DataSet(
        "reliability",
        "The dodecahedron, and exact values computed from the subgraph counts of networkReliability. GPL 3.",
        reliability,
    ),
    DataSet(
        "italy-earthquakes",
        "Interoute's Italian backbone and the links that one earthquake of intensity VII can cut, by Valentini, Vass, "
        "Oostenbrink, Csak, Kuipers, Pace, Hay and Tapolcai. GPL 3. We assume that a repair takes 24 hours.",
        italy_earthquakes,
    ),
    DataSet(
        "augmentation",
        "A power grid (Watts and Strogatz) and an e-mail network (Guimera et al.) of the 10th DIMACS challenge, as "
        "HeiConnect has them. MIT. The candidate links and their costs are generated.",
        augmentation,
    ),
    DataSet("ofds", "Examples of the Open Fibre Data Standard, by Open Data Services. See its LICENSE.md.", ofds),
]
