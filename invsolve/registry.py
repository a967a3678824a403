"""Models by name. Each is imported on first use, so that start-up stays light."""

from importlib import import_module
from typing import TYPE_CHECKING

from invsolve.errors import InputError, Problem, quoted, suggestion
from invsolve.model import Model

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint

ENTRY_POINT_GROUP = "invsolve.models"

_BUILT_IN = {
    "eoq": "invsolve.models.lot_size:EOQ",
    "epq": "invsolve.models.lot_size:EPQ",
    "partial-backlog": "invsolve.models.partial_backlog:MODEL",
    "trade-credit": "invsolve.models.trade_credit:MODEL",
    "periodic-review": "invsolve.models.periodic_review:MODEL",
    "eroglu": "invsolve.papers.eroglu:MODEL",
    "oganezov-3": "invsolve.papers.oganezov.chapter3:MODEL",
    "oganezov-4": "invsolve.papers.oganezov.chapter4:MODEL",
    "oganezov-5": "invsolve.papers.oganezov.chapter5:MODEL",
    "mahapatra": "invsolve.papers.mahapatra:MODEL",
    "dash": "invsolve.papers.dash:MODEL",
    "omorodion": "invsolve.papers.omorodion:MODEL",
}
_registered: dict[str, tuple[Model, str]] = {}


def model_names() -> list[str]:
    """Every model that `get_model` can find: built in, registered, then installed."""
    return list({**_BUILT_IN, **_registered, **_installed()})


def get_model(name: str | Model) -> Model:
    """The model of this name."""
    if isinstance(name, Model):
        return name
    key = str(name).strip().lower()
    if key in _BUILT_IN:
        module, attribute = _BUILT_IN[key].split(":")
        model: Model = getattr(import_module(module), attribute)
        return model
    if key in _registered:
        return _registered[key][0]
    if entry := _installed().get(key):
        from invsolve.plugins.load import load_entry_point

        return load_entry_point(entry)
    fix = suggestion(key, model_names())
    message = f"There is no model {quoted(name)}. {fix} A model of your own needs --plugin FILE.py."
    raise InputError(Problem(message, about="model"))


def register_model(model: Model, origin: str = "") -> None:
    """Let scenarios and manifests name this model.

    It replaces an earlier model of its name from the same ``origin``, as when a notebook's cell
    is run again, and never a built-in one.
    """
    key = model.name.lower()
    if key in _BUILT_IN:
        raise InputError(f"{key} is a built-in model. Give yours another name.")
    if key in _registered and (earlier := _registered[key][1]) != origin and earlier and origin:
        raise InputError(f"The model {key} is defined in {earlier} too. Rename one of them.")
    _registered[key] = model, origin


def _installed() -> dict[str, "EntryPoint"]:
    from importlib.metadata import entry_points

    return {entry.name.lower(): entry for entry in entry_points(group=ENTRY_POINT_GROUP)}
