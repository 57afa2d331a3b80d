"""Call an estimator's functions. An exception gains a note on the slip that may be behind it."""

from collections.abc import Iterable
from inspect import signature
from typing import Any

from wearlab.methods.heart_rate.declared import Estimator
from wearlab.methods.heart_rate.signals import Example, Signals


def call_estimate(
    estimator: Estimator, signals: Signals, model: Any, settings: dict[str, Any]
) -> Any:
    estimate = estimator.load().estimate
    try:
        return estimate(signals, *[model] * estimator.has_fit, **settings)
    except (AttributeError, TypeError) as error:
        if _at_the_call(error) and estimator.has_fit:
            error.add_note("Write `estimate(signals, model)`, which gets what fit() returned.")
        elif _at_the_call(error):
            error.add_note("Put parameters after a *. For a model, define `fit(examples)`.")
        elif model is None and "NoneType" in str(error):
            if estimator.has_fit and estimator.learns(settings):
                error.add_note("Outside a study the model is None: use `wearlab compare`.")
            elif not estimator.has_fit and "model" in signature(estimate).parameters:
                error.add_note("The model is None, as the file defines no function `fit`.")
        raise


def call_fit(estimator: Estimator, examples: Iterable[Example], settings: dict[str, Any]) -> Any:
    fit = estimator.load().fit
    try:
        return fit(examples, **settings)
    except (AttributeError, TypeError) as error:
        if _at_the_call(error):
            error.add_note("Write `fit(examples, **parameters)`: it gets those of estimate().")
        elif "'Examples'" in str(error):
            error.add_note("Loop over the examples, or take `list(examples)`.")
        raise


def _at_the_call(error: Exception) -> bool:
    """Whether the function refused its arguments, so that none of its lines ran."""
    return error.__traceback__ is not None and error.__traceback__.tb_next is None
