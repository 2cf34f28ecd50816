"""Parameters that are lists, with an entry for each joint or channel."""

from collections.abc import Sequence
from typing import TypeVar

from gait_phase_common.parameters import ParameterError

T = TypeVar("T")


def for_each(name: str, values: Sequence[T], count: int, item: str) -> tuple[T, ...]:
    """`count` values, from a list that holds one for all or one for each."""
    if len(values) not in (1, count):
        raise ParameterError(f"parameter '{name}' has {len(values)} values; give one, or one for each {item} ({count})")
    return tuple(values) * (count // len(values)) if count else ()


def require_distinct(name: str, values: Sequence[object]) -> None:
    if not values or len(set(values)) != len(values):
        raise ParameterError(f"parameter '{name}' is {list(values)}; it must name at least one, and none twice")
