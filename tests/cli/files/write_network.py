"""Writes one network in each format that NetworkX, igraph, pandas and openpyxl share with survnet.

Prints the arguments that read each file, and the right answers, which NetworkX computes.
"""

import itertools
import json
import math
import random
from pathlib import Path

import igraph
import networkx as nx
import openpyxl
import pandas as pd

NAMES = ["Zürich", "Genève", "Bern", "Basel", "Chur", "Sion", "Lugano"]
TERMINALS = {"Zürich", "Genève", "Chur"}


def network():
    draw = random.Random(1)
    graph = nx.relabel_nodes(nx.wheel_graph(len(NAMES)), dict(enumerate(NAMES)))
    graph.remove_edge("Zürich", "Genève")
    for site in graph.nodes.values():
        site.update(lat=round(draw.uniform(46, 47.5), 4), lon=round(draw.uniform(6, 10), 4))
    for link in graph.edges.values():
        link.update(weight=round(draw.uniform(1, 900), 3), reliability=round(draw.uniform(0.8, 0.99), 4))
    return graph


def reliability(graph, chance):
    total = 0.0
    for states in itertools.product([False, True], repeat=len(graph.edges)):
        up = nx.Graph(itertools.compress(graph.edges, states))
        up.add_nodes_from(graph)
        if nx.node_connected_component(up, "Chur") >= TERMINALS:
            links = zip(graph.edges.values(), states, strict=True)
            total += math.prod(chance(link) if works else 1 - chance(link) for link, works in links)
    return total


def with_networkx(graph):
    nx.write_graphml(graph, "nx.graphml")
    nx.write_graphml(nx.MultiDiGraph(graph), "nx-arcs.graphml")
    nx.write_gml(graph, "nx.gml")
    nx.write_gml(nx.DiGraph(graph), "nx-arcs.gml")
    nx.write_gexf(graph, "nx.gexf")
    nx.write_edgelist(graph, "nx.edgelist")
    nx.write_weighted_edgelist(graph, "nx-weights.txt")
    Path("nx.json").write_text(json.dumps(nx.node_link_data(graph)))
    Path("nx-arcs.json").write_text(json.dumps(nx.node_link_data(nx.MultiDiGraph(graph))))
    arcs = [f"nx-arcs.{kind} --undirected" for kind in ("graphml", "gml", "json")]
    files = ["nx.graphml", "nx.gml", "nx.gml --node-key label", "nx.gexf", "nx.edgelist", "nx.json", *arcs]
    return files, ["nx-weights.txt"]


def with_igraph(graph):
    own = igraph.Graph.from_networkx(graph)
    own.vs["name"] = own.vs["_nx_name"]
    del own.vs["_nx_name"]
    own.write_graphml("ig.graphml")
    own.write_gml("ig.gml")
    own.write_ncol("ig.ncol")
    own.get_vertex_dataframe().to_csv("ig-vertices.csv")
    own.get_edge_dataframe().to_csv("ig-edges.csv")
    return ["ig.graphml", "ig.gml", "ig-vertices.csv --links ig-edges.csv"], ["ig.ncol"]


def with_pandas(graph):
    sites = pd.DataFrame.from_dict(dict(graph.nodes), orient="index").rename_axis("name").assign(cost=float("nan"))
    links, matrix = nx.to_pandas_edgelist(graph), nx.to_pandas_adjacency(graph)
    sites.to_csv("pd-sites.csv", na_rep="NaN")
    links.to_csv("pd-links.csv")
    links.to_csv("pd-german.csv", sep=";", decimal=",", index=False, encoding="cp1252")
    links.to_csv("pd-bare.tsv", sep="\t", columns=["source", "target", "weight"], header=False, index=False)
    links.to_json("pd-records.json", orient="records")
    matrix.to_csv("pd-matrix.csv")
    matrix.to_excel("pd-matrix.xlsx")
    for name in ("pd.xlsx", "pd.ods"):
        with pd.ExcelWriter(name) as book:
            sites.to_excel(book, sheet_name="Sites")
            links.to_excel(book, sheet_name="Links")
    files = ["pd-links.csv", "pd-sites.csv --links pd-links.csv", "pd-german.csv", "pd-records.json"]
    matrices = ["pd-matrix.csv", "pd-matrix.xlsx", "pd-sites.csv --links pd-matrix.csv"]
    return [*files, "pd.xlsx", "pd.ods", "pd-sites.csv --links pd.xlsx"], ["pd-bare.tsv", *matrices]


def with_openpyxl(graph):
    book = openpyxl.Workbook()
    book.active.append(["Prices of May"])
    sheet = book.create_sheet("Offers")
    for row in (["Fibre offers"], [], [None, "A end", "B end", "Cost (CHF)", "Availability (%)"]):
        sheet.append(row)
    for one, other, link in graph.edges(data=True):
        sheet.append([None, one, other, link["weight"], link["reliability"]])
        sheet.cell(sheet.max_row, 5).number_format = "0.00%"
    book.save("offers.xlsx")
    return ["offers.xlsx --column from=Aend --column to=Bend"], []


if __name__ == "__main__":
    graph = network()
    files = [write(graph) for write in (with_networkx, with_igraph, with_pandas, with_openpyxl)]
    answer = {
        "with_reliabilities": [file for own, _ in files for file in own],
        "costs_only": [file for _, own in files for file in own],
        "spanning_tree": nx.minimum_spanning_tree(graph).size("weight"),
        "reliability": {
            "with_reliabilities": reliability(graph, lambda link: link["reliability"]),
            "costs_only": reliability(graph, lambda _: 0.9),
        },
    }
    print(json.dumps(answer))
