"""For mypy, which must accept the first calls and reject the marked ones."""

import networkx as nx
import pandas as pd

import survnet


def use(graph: "nx.Graph[int]", sites: pd.DataFrame) -> None:
    found = survnet.solve(graph, p_min=0.9, terminals=[1, 2], progress=print)
    cost: float = found.cost + survnet.reliability(sites, found, links="links.csv").unreliability
    designs: pd.DataFrame = survnet.read_results("study.h5").designs
    print(cost, designs, survnet.check("sites.csv", found.links).feasible, found.graph().edges)

    survnet.solve(graph, pmin=0.9)  # type: ignore[call-arg]
    survnet.solve(graph, p_min="high")  # type: ignore[arg-type]
    survnet.check(graph, found, iterations=2)  # type: ignore[call-arg]
