"""Models by name. Each is imported on first use, so that start-up stays light."""

from importlib import import_module

from invsolve.errors import InputError, Problem, quoted, suggestion
from invsolve.model import Model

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


def model_names() -> list[str]:
    """Every model that `get_model` can find."""
    return list(_BUILT_IN)


def get_model(name: str | Model) -> Model:
    """The model of this name."""
    if isinstance(name, Model):
        return name
    key = str(name).strip().lower()
    if key in _BUILT_IN:
        module, attribute = _BUILT_IN[key].split(":")
        model: Model = getattr(import_module(module), attribute)
        return model
    message = f"There is no model {quoted(name)}. {suggestion(key, model_names())}"
    raise InputError(Problem(message, about="model"))
