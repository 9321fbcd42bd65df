"""A graph, DataFrames or a file as the library's problem, and the way back to the caller's own data."""

from __future__ import annotations

import operator
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from typing import Any

from . import _native
from ._answers import Solution
from ._errors import InputError, warn
from ._values import Nodes, Row, cell, existing, is_a, is_missing, is_path, native_keys, plain_keys, row

# The first rows of a table show what it is.
SAMPLE_ROWS = 10_000
Attributes = dict[Any, Any]
# Its ends, its key in a multigraph, and its attributes.
Edge = tuple[Hashable, Hashable, Hashable, Attributes]


def _is_graph(value: object) -> bool:
    return is_a(value, "networkx", "Graph")


def _is_frame(value: object) -> bool:
    return is_a(value, "pandas", "DataFrame")


def _edges(graph: Any) -> list[Edge]:
    if graph.is_multigraph():
        return list(graph.edges(keys=True, data=True))
    return [(u, v, None, attributes) for u, v, attributes in graph.edges(data=True)]


def _graph_tables(graph: Any) -> _native.Tables:
    own = {name: graph.graph[name] for name in ("crs", "created_with") if name in graph.graph}
    return _native.Tables(row({**own, "directed": graph.is_directed()}))


def _flat(frame: Any) -> Any:
    """With the named levels of its index as columns, and the system of a GeoDataFrame as one."""
    named = [name for name in frame.index.names if name is not None and name not in frame.columns]
    flat = frame.reset_index(named) if named else frame
    has_crs = is_a(frame, "geopandas", "GeoDataFrame") and "crs" not in frame.columns and getattr(frame, "crs", None)
    return flat.assign(crs=str(frame.crs)) if has_crs else flat


def _rows(frame: Any, node_columns: list[str], id_of: Callable[[Hashable], str]) -> Iterator[Row]:
    names = [str(name) for name in frame.columns]
    name_nodes = [name in node_columns for name in names]
    for values in frame.itertuples(index=False, name=None):
        cells = zip(names, name_nodes, values, strict=True)
        yield [(name, id_of(own) if is_node and not is_missing(own) else cell(own)) for name, is_node, own in cells]


def _sample(frame: Any, table: str, count: int) -> _native.Tables:
    tables = _native.Tables()
    tables.add(table, _rows(frame.head(count), [], str))
    return tables


class Network:
    """Reads the network, and warns of what the library notes."""

    def __init__(self, network: Any, keywords: Mapping[str, Any], searches: bool) -> None:
        keys = dict(keywords)
        threads = keys.pop("threads", None)
        if threads is not None and (threads := operator.index(threads)) < 0:
            raise InputError(f"threads is {threads}, but must be at least 1")
        frames = {name: keys.pop(name) for name in ("links", "requirements", "risks") if _is_frame(keys.get(name))}
        chosen = {name: keys.pop(name) for name in ("terminals", "sources") if keys.get(name) is not None}
        for name in ("links", "requirements", "risks", "terminals_file"):
            if keys.get(name) is not None:
                if not is_path(keys[name]):
                    kinds = "a path" if name == "terminals_file" else "a DataFrame or a path"
                    raise TypeError(f"{name} must be {kinds}, not {type(keys[name]).__name__}")
                keys[name] = existing(keys[name])
        plain = plain_keys(keys)
        self._keys = native_keys(plain, searches)
        self.nodes = Nodes()
        self._graph = network if _is_graph(network) else None
        self._graph_nodes: list[Attributes] = []
        self._graph_edges: list[Edge] = []
        # Without the columns that name nodes.
        self._frames: dict[str, Any] = {}

        file, tables = None, _native.Tables()
        if self._graph is not None:
            if "links" in frames or "links" in keys and keys["links"] is not None:
                raise TypeError("a graph has its own links; `links` goes with a table of sites")
            tables = self._read_graph(network)
        elif is_path(network):
            file = existing(network)
        elif not _is_frame(network):
            raise TypeError(
                f"the network must be a NetworkX graph, a DataFrame or a path, not {type(network).__name__}"
            )
        elif (
            "links" in frames
            or keys.get("links") is not None
            or _sample(_flat(network), "sites", SAMPLE_ROWS).sites_are_sites(self._keys)
        ):
            self._read_frame(tables, "sites", network, self.nodes.add)
        else:
            self._read_frame(tables, "links", network, self.nodes.mention)
        for name, frame in frames.items():
            self._read_frame(tables, name, frame, self.nodes.id)
        plain |= {name: self._ids(value) for name, value in chosen.items()}
        self.problem = _native.Problem(file, tables, native_keys(plain, searches), threads)
        warn(self.problem.notes())

    def _read_graph(self, graph: Any) -> _native.Tables:
        tables, self._graph_edges = _graph_tables(graph), _edges(graph)
        self._graph_nodes = [attributes for _, attributes in graph.nodes(data=True)]
        tables.add("sites", ([("id", self.nodes.add(node)), *row(own)] for node, own in graph.nodes(data=True)))
        tables.add("links", map(self._edge_row, self._graph_edges))
        return tables

    def _edge_row(self, edge: Edge) -> Row:
        # Where a name repeats, its first value counts.
        u, v, key, attributes = edge
        ends = [("source", self.nodes.id(u)), ("target", self.nodes.id(v))]
        return ends + row(attributes) + ([] if key is None else [("id", cell(key))])

    def _read_frame(self, tables: _native.Tables, table: str, frame: Any, id_of: Callable[[Hashable], str]) -> None:
        if len(frame) == 0:
            raise InputError(f"the table of {table} has no rows")
        flat = _flat(frame)
        columns = _sample(flat, table, 1).node_columns(table, self._keys)
        if table == "sites" and not columns:
            flat, columns = flat.assign(id=frame.index.to_flat_index()), ["id"]
        tables.add(table, _rows(flat, columns, id_of))
        self._frames[table] = flat.loc[:, [str(name) not in columns for name in flat.columns]]

    def _ids(self, nodes: Any) -> list[str]:
        """One node will do for a list of one."""
        is_one = nodes in self.nodes or isinstance(nodes, str) or not isinstance(nodes, Iterable)
        return [self.nodes.id(node) for node in ([nodes] if is_one else nodes)]

    def design(self, design: Any) -> _native.Design:
        if is_path(design):
            return self.problem.read_design(existing(design), _native.Tables())
        if _is_frame(design):
            tables, flat = _native.Tables(), _flat(design)
            if self._graph is not None and self._graph.is_multigraph() and flat.astype(str).duplicated().any():
                warn(["equal rows of the design count once; give parallel edges their keys in a column `key`"])
            tables.add("links", _rows(flat, _sample(flat, "links", 1).node_columns("links", self._keys), self.nodes.id))
            return self.problem.read_design(None, tables)
        tables = _graph_tables(design) if _is_graph(design) else _native.Tables([])
        if isinstance(design, Solution):
            edges = list(design._as_design())
        elif _is_graph(design):
            edges = _edges(design)
        else:
            edges = list(map(self._listed_edge, design))
            bare = (edge[:2] for edge in edges if edge[2] is None and not edge[3])
            if several := next(filter(self._has_parallel_edges, bare), None):
                warn([f"{several!r} stands for all its parallel edges; give (u, v, key) or the solution for fewer"])
        ends = dict.fromkeys(self.nodes.id(end) for edge in edges for end in edge[:2])
        tables.add("sites", ([("id", end)] for end in ends))
        tables.add("links", map(self._edge_row, edges))
        return self.problem.read_design(None, tables)

    def _has_parallel_edges(self, ends: tuple[Hashable, ...]) -> bool:
        return self._graph is not None and self._graph.number_of_edges(*ends) > 1

    def _listed_edge(self, link: Any) -> Edge:
        match () if isinstance(link, str) or not isinstance(link, Iterable) else tuple(link):
            case (u, v):
                return u, v, None, {}
            case (u, v, Mapping() as attributes):
                return u, v, None, dict(attributes)
            case (u, v, key) if self._graph is not None and self._graph.is_multigraph():
                attributes = self._graph.get_edge_data(u, v, key)
                if attributes is None:
                    raise InputError(f"the graph has no edge {link!r}")
                return u, v, key, dict(attributes)
        raise TypeError(f"a design's link is (u, v), or (u, v, key) in a multigraph, not {link!r}")

    def _attributes(self, table: str, parts: list[Any]) -> list[Attributes]:
        """The caller's own where there are any, and then the values that counted."""
        own: dict[int, Attributes] = {}
        if self._graph is not None:
            rows = [part["row"] for part in parts if part["row"] is not None]
            own = {at: self._graph_nodes[at] if table == "sites" else self._graph_edges[at][3] for at in rows}
        elif (frame := self._frames.get(table)) is not None:
            # The ends of lines that touch no site are nodes past the last row.
            rows = [part["row"] for part in parts if part["row"] is not None and part["row"] < len(frame)]
            records = frame.iloc[rows].itertuples(name=None)
            own = {
                at: dict(zip(frame.columns, cells[1:], strict=True)) for at, cells in zip(rows, records, strict=True)
            }

        def given(part: Any) -> Attributes:
            return {name: value for name, value in part["given"].items() if value is not None}

        return [{**own.get(part["row"], given(part)), **part["values"]} for part in parts]

    def parts(self, design: Any) -> dict[str, Any]:
        """The fields of a `Solution` that describe its design."""
        node, nodes, links = self.nodes.node, design["nodes"], design["links"]
        edges = [
            (node(link["from"]), node(link["to"]), self._key(link["row"]), attributes)
            for link, attributes in zip(links, self._attributes("links", links), strict=True)
        ]
        is_multigraph = self._graph is not None and self._graph.is_multigraph()
        own = (
            dict(self._graph.graph) if self._graph is not None else {"crs": "EPSG:4326"} if design["geographic"] else {}
        )
        return {
            "links": [(u, v) for u, v, _, _ in edges],
            "new_links": [(u, v) for u, v, _, attributes in edges if not attributes["existing"]],
            "upgraded": [(u, v) for u, v, _, attributes in edges if attributes["upgraded"]],
            "_nodes": list(zip([node(own["id"]) for own in nodes], self._attributes("sites", nodes), strict=True)),
            "_edges": edges,
            "_parallel": [link["parallel_link"] for link in links],
            "_graph": own,
            "_is_multigraph": is_multigraph or any(link["parallel_link"] for link in links),
        }

    def _key(self, at: int | None) -> Hashable:
        return None if self._graph is None or at is None else self._graph_edges[at][2]
