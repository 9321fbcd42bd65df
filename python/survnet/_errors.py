"""Exceptions and warnings."""

import re
import sys
import warnings
from collections.abc import Iterable

from . import _native


class Error(Exception):
    """The work could not be done. All of survnet's own exceptions derive from it."""


class InputError(Error, ValueError):
    """The network, a keyword's value or their combination is wrong."""


class InfeasibleError(Error):
    """There is no design to return. Its subclasses say why."""


class ImpossibleError(InfeasibleError):
    """It is proven that no design exists."""


class NoneFoundError(InfeasibleError):
    """The search ran its course and found no design. One may exist."""


class OutOfTimeError(InfeasibleError):
    """The time limit ended the search before it found a design. One may exist."""


class StoppedError(Error):
    """A run stopped early. Repeating the call resumes it."""


class Note(UserWarning):
    """Something was unused, filled in, merged or in doubt."""


def _with_keywords(message: str) -> str:
    """The library's messages name the command's flags."""
    keywords = [*_native.Keys.names(True), "design", "per_site", "per_pair"]

    def keyword(flag: re.Match[str]) -> str:
        name = flag[1].replace("-", "_")
        return f"`{name}`" if name in keywords else flag[0]

    return re.sub(r"(?<![\w-])--([a-z0-9-]+)", keyword, message)


def made(kind: str, message: str) -> Error:
    """For the native module."""
    error: Error = globals()[kind](_with_keywords(message))
    return error


def warn(notes: Iterable[str]) -> None:
    """As from the line that called this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for note in notes:
        warnings.warn(_with_keywords(note), Note, stacklevel=level)
