"""What the functions return. The fields have the names of the command's JSON."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    import networkx

    from . import _native
    from ._network import Attributes, Edge


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """A reliability. `unreliability` is computed directly, so that tiny values keep their digits."""

    reliability: float
    unreliability: float
    method: str
    std_error: float = field(repr=False)
    replications: int = field(repr=False)
    interval: tuple[float, float] = field(repr=False)
    unreliability_interval: tuple[float, float] = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class Reliability(Estimate):
    """Of a whole network, and where they were asked for of each site and each pair."""

    sites: dict[Any, Estimate] = field(repr=False)
    pairs: dict[tuple[Any, Any], Estimate] = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class Check(Estimate):
    """The verdict on a design. It is true if that is feasible. `cost` is None if a link is unknown or has no cost."""

    verdict: Literal["feasible", "infeasible", "undecided"]
    faults: list[str]
    cost: float | None

    @property
    def feasible(self) -> bool:
        return self.verdict == "feasible"

    def __bool__(self) -> bool:
        return self.feasible


class Picture:
    """Drawn when it is first needed. It is pickled as its text."""

    def __init__(self, problem: _native.Problem, design: _native.Design) -> None:
        self._problem, self._design = problem, design

    @cached_property
    def _svg(self) -> str:
        return self._problem.picture(self._design)

    def __str__(self) -> str:
        return self._svg

    def __reduce__(self) -> tuple[type[str], tuple[str]]:
        return str, (self._svg,)


@dataclass(frozen=True, kw_only=True)
class Solution(Estimate):
    """A design that the checker has confirmed. Its links are pairs of the caller's own nodes."""

    cost: float
    links: list[tuple[Any, Any]] = field(repr=False)
    new_links: list[tuple[Any, Any]] = field(repr=False)
    upgraded: list[tuple[Any, Any]] = field(repr=False)
    lower_bound: float | None
    gap: float | None = field(repr=False)
    optimal: bool
    iterations: int = field(repr=False)
    stopped_by_clock: bool = field(repr=False)

    _nodes: list[tuple[Hashable, Attributes]] = field(repr=False, compare=False)
    _edges: list[Edge] = field(repr=False, compare=False)
    # Each link's number among those between its ends, or 0 for an only one.
    _parallel: list[int] = field(repr=False)
    _graph: Attributes = field(repr=False, compare=False)
    _is_multigraph: bool = field(repr=False, compare=False)
    _picture: Picture | str = field(repr=False, compare=False)

    def graph(self) -> networkx.Graph[Any]:
        """The design as a new undirected graph, or as a multigraph if the network is one or the design needs one.

        Nodes and edges keep their attributes and keys, and get the `cost` and the `reliability` that counted.
        """
        import networkx

        graph: Any = networkx.MultiGraph() if self._is_multigraph else networkx.Graph()
        graph.graph.update(self._graph)
        for node, attributes in self._nodes:
            graph.add_node(node)
            graph.nodes[node].update(attributes)
        for u, v, key, attributes in self._edges:
            if self._is_multigraph:
                # Arcs in opposite directions may have one key.
                is_free = key is not None and not graph.has_edge(u, v, key)
                graph.edges[u, v, graph.add_edge(u, v, key if is_free else None)].update(attributes)
            else:
                graph.add_edges_from([(u, v, attributes)])
        made: networkx.Graph[Any] = graph
        return made

    def svg(self) -> str:
        """The design's picture."""
        return str(self._picture)

    def _repr_svg_(self) -> str:
        return self.svg()

    def _as_design(self) -> Iterator[Edge]:
        for (u, v, _, attributes), number in zip(self._edges, self._parallel, strict=True):
            yield u, v, None, {"upgraded": attributes["upgraded"], "parallel_link": number or None}
