"""Python's values as the text and JSON that the library reads."""

from __future__ import annotations

import json
import math
import os
import sys
from collections.abc import Hashable, Iterable, Mapping
from numbers import Integral, Real
from typing import Any

from . import _native
from ._errors import InputError

Row = list[tuple[str, str]]


def is_a(value: object, module: str, name: str) -> bool:
    """Without importing the module, which takes long."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def existing(path: Any) -> str:
    """Raises FileNotFoundError and its like."""
    name = os.fsdecode(path)
    os.stat(name)
    return name


def is_missing(value: object) -> bool:
    if isinstance(value, Real) and not isinstance(value, Integral):
        return math.isnan(value)
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def cell(value: object) -> str:
    # The checks against abstract types are slow.
    if type(value) is float:
        return "" if math.isnan(value) else repr(value)
    if isinstance(value, str | int | Integral):
        return str(value)
    if is_missing(value):
        return ""
    return repr(float(value)) if isinstance(value, Real) else str(value)


def row(attributes: Mapping[Any, Any]) -> Row:
    cells = [(str(name), cell(value)) for name, value in attributes.items() if name != "pos"]
    position = attributes.get("pos")
    if isinstance(position, Iterable) and not isinstance(position, str):
        cells += zip("xy", map(cell, position), strict=False)
    elif "pos" in attributes:
        cells.append(("pos", cell(position)))
    return cells


def _plain(key: str, value: object) -> object:
    if value is None or isinstance(value, str | bool):
        return value
    if is_a(value, "numpy", "bool_"):
        return bool(value)
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real):
        if not math.isfinite(value):
            raise InputError(f"{key} is {value}, but must be a finite number")
        # As in a config, 1e6 will do for a count.
        return int(number) if (number := float(value)).is_integer() and abs(number) < 2**53 else number
    if isinstance(value, Mapping) and key == "column":
        return [f"{role}={'' if header is None else header}" for role, header in value.items()]
    if isinstance(value, Iterable) and not isinstance(value, Mapping):
        return [_plain(key, item) for item in value]
    raise TypeError(f"{key}: a value of type {type(value).__name__} cannot be used here")


def plain_keys(keys: Mapping[str, object]) -> dict[str, object]:
    """With the types of JSON."""
    listed = {
        key: [value] if key in ("column", "moves") and isinstance(value, str) else value for key, value in keys.items()
    }
    return {key: _plain(key, value) for key, value in listed.items()}


def native_keys(plain: Mapping[str, object], searches: bool) -> _native.Keys:
    return _native.Keys(json.dumps(plain), searches)


class Nodes:
    """The caller's node objects, and the ids by which the library knows them."""

    def __init__(self) -> None:
        self._ids: dict[Hashable, str] = {}
        self._objects: dict[str, Hashable] = {}

    def __contains__(self, node: object) -> bool:
        try:
            return node in self._ids
        except TypeError:
            return False

    def add(self, node: Hashable) -> str:
        """Objects that differ get different ids, even if they print alike."""
        if node not in self._ids:
            text = str(node).strip()
            if not text or text in self._objects:
                text = repr(node).strip()
            while not text or text in self._objects:
                text += f"#{len(self._ids) + 1}"
            self._ids[node], self._objects[text] = text, node
        return self._ids[node]

    def mention(self, node: Hashable) -> str:
        """For the ends in a table of links alone, where equal text is one node."""
        if node not in self._ids:
            self._ids[node] = str(node).strip()
            self._objects.setdefault(self._ids[node], node)
        return self._ids[node]

    def id(self, node: Hashable) -> str:
        """For an unknown object its text, which the library may know as a name."""
        return self._ids.get(node) or str(node)

    def node(self, id_: str) -> Any:
        """A file's ids are integers where `--json` has them so."""
        if id_ in self._objects:
            return self._objects[id_]
        is_integer = id_.removeprefix("-").isdecimal() and len(id_) < 18 and str(int(id_)) == id_
        return int(id_) if is_integer and abs(int(id_)) < 2**53 else id_
