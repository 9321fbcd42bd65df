"""Solving and judging one problem."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

from ._answers import Check, Estimate, Picture, Reliability, Solution
from ._errors import warn
from ._network import Network

if TYPE_CHECKING:
    from typing import TypeAlias

    from networkx import Graph
    from pandas import DataFrame
    from typing_extensions import Unpack

    from ._keys import JudgeKeys, Path, SolveKeys

    NetworkLike: TypeAlias = Graph[Any] | DataFrame | Path
    DesignLike: TypeAlias = Solution | NetworkLike | Iterable[tuple[Any, ...]]


def _estimate(fields: dict[str, Any]) -> dict[str, Any]:
    return {name: tuple(value) if isinstance(value, list) else value for name, value in fields.items()}


def _answer(text: str) -> Any:
    answer = json.loads(text)
    warn(answer["notes"])
    return answer


def solve(
    network: NetworkLike,
    *,
    progress: Callable[[int, float | None], object] | None = None,
    **keys: Unpack[SolveKeys],
) -> Solution:
    """Finds the cheapest design, as `survnet solve` does. The keywords are the keys of a config.

    The network is a NetworkX graph, a DataFrame of sites or of links, or a path. `progress` is called with the
    iterations that have ended and the least cost so far, whenever they change. Without a design to return, it raises
    `ImpossibleError`, `NoneFoundError` or `OutOfTimeError`.
    """
    read = Network(network, keys, searches=True)
    design, text = read.problem.solve(progress)
    answer = _answer(text)
    fields = _estimate(answer["estimate"]) | answer["fields"] | read.parts(answer["design"])
    return Solution(**fields, _picture=Picture(read.problem, design))


def reliability(
    network: NetworkLike,
    design: DesignLike | None = None,
    *,
    per_site: bool = False,
    per_pair: bool = False,
    **keys: Unpack[JudgeKeys],
) -> Reliability:
    """The chance that the terminals stay connected, as `survnet reliability` gives it.

    It is that of all the network's links, or else of a design: a solution, a graph, a DataFrame, a path or a list of
    links. `per_site` and `per_pair` fill the result's `sites` and `pairs`.
    """
    read = Network(network, keys, searches=False)
    links, node = None if design is None else read.design(design), read.nodes.node
    answer = _answer(read.problem.reliability(links, bool(per_site), bool(per_pair)))
    return Reliability(
        **_estimate(answer["estimate"]),
        sites={node(site): Estimate(**_estimate(own)) for site, _, own in answer["sites"]},
        pairs={(node(u), node(v)): Estimate(**_estimate(own)) for u, v, own in answer["pairs"]},
    )


def check(network: NetworkLike, design: DesignLike, **keys: Unpack[JudgeKeys]) -> Check:
    """Prices a design and checks it against the requirements and the threshold, as `survnet check` does.

    The design is a solution, a graph, a DataFrame, a path or a list of links. An infeasible one raises nothing.
    """
    read = Network(network, keys, searches=False)
    answer = _answer(read.problem.check(read.design(design)))
    return Check(**_estimate(answer["estimate"]), **answer["fields"])
