"""Parameters declared once, with unit, range and description.

The checks, the ROS descriptors and the tables in the docs all come from these declarations.
"""

import dataclasses
import difflib
import math
import typing
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeVar

from gait_phase_common.errors import InputError

_MISSPELT_SIMILARITY = 0.85
_KIND_NAMES = {bool: "true or false", int: "a whole number", float: "a number", str: "text"}


class ParameterError(InputError):
    """A parameter has the wrong type or lies outside its range."""


@dataclass(frozen=True)
class ParameterSpec:
    """One declared parameter. `kind` is the type of the value, or of each item when `is_list`."""

    name: str
    default: Any
    kind: type
    is_list: bool
    description: str
    unit: str = ""
    limits: tuple[float, float] | None = None
    choices: Sequence[str] = ()

    @property
    def allowed(self) -> str:
        """The allowed values, in words."""
        if self.choices:
            item = "one of " + ", ".join(choice or '""' for choice in self.choices)
        elif self.limits:
            item = f"{_KIND_NAMES[self.kind]} from {self.limits[0]:g} to {self.limits[1]:g} {self.unit}".rstrip()
        else:
            item = _KIND_NAMES[self.kind]
        return f"a list, each item {item}" if self.is_list else item

    def accept(self, value: Any) -> Any:
        """Return `value` as its declared type, or raise ParameterError with the name and range."""
        listed = isinstance(value, Sequence) and not isinstance(value, str | bytes)
        items = list(value) if listed else [value]
        if listed != self.is_list or not all(map(self._admits, items)):
            raise ParameterError(f"parameter '{self.name}' is {value!r}; it must be {self.allowed}")
        return tuple(map(self.kind, items)) if listed else self.kind(value)

    def _admits(self, item: Any) -> bool:
        if self.kind in (bool, str):
            return isinstance(item, self.kind) and (not self.choices or item in self.choices)
        # YAML reads 20 as an integer and 20.0 as a float; users mean the same by both.
        if isinstance(item, bool) or not isinstance(item, int | float) or not math.isfinite(item):
            return False
        low, high = self.limits or (-math.inf, math.inf)
        return low <= item <= high and (self.kind is float or item == int(item))


def parameter(
    default: Any,
    description: str,
    *,
    unit: str = "",
    limits: tuple[float, float] | None = None,
    choices: Sequence[str] = (),
) -> Any:
    """Declare a field of a `Parameters` class: bool, int, float, str, or a `tuple[X, ...]` of one of them."""
    metadata = {"description": description, "unit": unit, "limits": limits, "choices": tuple(choices)}
    return dataclasses.field(default=default, metadata=metadata)


@dataclass(frozen=True)
class Parameters:
    """Base of frozen parameter dataclasses; checks each value on construction.

    A field whose type is another `Parameters` class is a group, and its members are named `group.member`.
    Rules that join several fields go in an override of `__post_init__`.
    """

    def __post_init__(self) -> None:
        for spec in specs(type(self)):
            if "." not in spec.name:
                object.__setattr__(self, spec.name, spec.accept(getattr(self, spec.name)))


P = TypeVar("P", bound=Parameters)


def _fields(declared: type) -> Iterator[tuple[dataclasses.Field[Any], Any, bool]]:
    hints = typing.get_type_hints(declared)
    for field in dataclasses.fields(declared):
        yield field, hints[field.name], not field.metadata


def specs(declared: type, prefix: str = "") -> tuple[ParameterSpec, ...]:
    """Every parameter of a class, with its groups flattened to dotted names."""
    return _cached_specs(declared, prefix)


@cache
def _cached_specs(declared: type, prefix: str) -> tuple[ParameterSpec, ...]:
    found: list[ParameterSpec] = []
    for field, hint, is_group in _fields(declared):
        if is_group:
            found += specs(hint, f"{prefix}{field.name}.")
        else:
            is_list = typing.get_origin(hint) is tuple
            kind = typing.get_args(hint)[0] if is_list else hint
            found.append(ParameterSpec(prefix + field.name, field.default, kind, is_list, **field.metadata))
    return tuple(found)


def from_values(declared: type[P], values: Mapping[str, Any], prefix: str = "") -> P:
    """Build parameters from dotted names. Missing names take their defaults; other names are ignored."""
    by_name = {spec.name: spec for spec in specs(declared, prefix)}
    arguments = {}
    for field, hint, is_group in _fields(declared):
        name = prefix + field.name
        if is_group:
            arguments[field.name] = from_values(hint, values, f"{name}.")
        else:
            arguments[field.name] = by_name[name].accept(values.get(name, field.default))
    return declared(**arguments)


def refuse_misspelt_names(given: Iterable[str], known: Sequence[str]) -> None:
    """Raise on a name that is nearly, but not quite, a known one."""
    for name in given:
        if name not in known and (close := difflib.get_close_matches(name, known, n=1, cutoff=_MISSPELT_SIMILARITY)):
            raise ParameterError(f"there is no parameter '{name}'; did you mean '{close[0]}'?")
