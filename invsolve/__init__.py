"""Lot sizing under inflation, discounting, decay, backorders and trade credit."""

from invsolve.api import solve
from invsolve.errors import InputError, InvsolveError
from invsolve.registry import get_model, model_names
from invsolve.result import Result
from invsolve.version import __version__

__all__ = [
    "InputError",
    "InvsolveError",
    "Result",
    "__version__",
    "get_model",
    "model_names",
    "solve",
]
