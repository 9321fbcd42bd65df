"""The keyword arguments, for type checkers. They are the keys of a config, and None is the default of each."""

from collections.abc import Hashable, Iterable, Mapping
from os import PathLike
from typing import Literal, TypeAlias, TypedDict

from pandas import DataFrame

Path: TypeAlias = str | PathLike[str]
Nodes: TypeAlias = Iterable[Hashable] | Hashable


class JudgeKeys(TypedDict, total=False):
    threads: int | None
    seed: int | None

    links: DataFrame | Path | None
    requirements: DataFrame | Path | None
    augment: bool | None
    column: Mapping[str, str] | Iterable[str] | None
    node_key: Literal["id", "label"] | None
    undirected: bool | None
    crs: Literal["planar", "degrees"] | None
    snap: float | None
    encoding: str | None
    decimal_mark: Literal["point", "comma"] | None

    terminals: Nodes | None
    terminals_file: Path | None
    terminal_percent: float | None
    requirement: int | None
    requirement_mix: str | None
    instance_seed: int | None
    disjoint: Literal["node", "edge"] | None
    problem: Literal["survivable", "ring"] | None
    p_min: float | None
    budget: float | None
    node_reliability: float | None
    link_reliability: float | None
    node_cost: float | None
    missing_link_cost: float | None
    max_hops: int | None
    upgrade_factor: float | None
    default_link_reliability: float | None
    terminal_reliability: float | None
    failures_per_1000km: float | None
    repair_hours: float | None
    cost_per_km: float | None
    detour: float | None
    risks: DataFrame | Path | None
    sources: Nodes | None
    each_site: bool | None
    each_pair: bool | None
    best_effort: bool | None
    merge_parallel: bool | None

    method: Literal["auto", "exact", "rvr", "rvr-rare", "crude"] | None
    replications: int | None
    target_error: float | None
    memory_budget: int | None


class SolveKeys(JudgeKeys, total=False):
    algorithm: str | None
    iterations: int | None
    time_limit: float | None
    lower_bound: bool | None
    k: int | None
    effort: float | None
    moves: Iterable[str] | None
    transitions: Literal["fixed", "probabilistic"] | None
