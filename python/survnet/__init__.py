"""Designs the cheapest network that has the required disjoint paths and stays connected with a given probability."""

from ._answers import Check, Estimate, Reliability, Solution
from ._errors import (
    Error,
    ImpossibleError,
    InfeasibleError,
    InputError,
    NoneFoundError,
    Note,
    OutOfTimeError,
    StoppedError,
)
from ._functions import check, reliability, solve
from ._native import VERSION
from ._studies import Results, read_results, run

__version__ = VERSION
__all__ = [
    "Check",
    "Error",
    "Estimate",
    "ImpossibleError",
    "InfeasibleError",
    "InputError",
    "NoneFoundError",
    "Note",
    "OutOfTimeError",
    "Reliability",
    "Results",
    "Solution",
    "StoppedError",
    "check",
    "read_results",
    "reliability",
    "run",
    "solve",
]

# Tracebacks and pickles then give the public names.
for _name in __all__:
    globals()[_name].__module__ = __name__
