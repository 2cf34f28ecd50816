"""Loading a class of the user's own, which a parameter names as module:Class."""

import importlib

from gait_phase_common.parameters import ParameterError


def load_user_class(parameter: str, value: str, choices: str) -> object:
    """Whatever has that name; the caller checks its kind. `choices` says in words what the parameter may be."""
    module, _, name = value.partition(":")
    if not module or not name:
        raise ParameterError(f"parameter '{parameter}' is {value!r}; it must be {choices}")
    try:
        return getattr(importlib.import_module(module), name)
    except Exception as error:  # importing runs the user's code
        raise ParameterError(f"parameter '{parameter}' is {value!r}, which cannot be loaded: {error!r}") from error
