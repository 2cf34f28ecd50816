"""What nodes said of themselves in a bag."""

from collections.abc import Iterator, Mapping
from typing import Any

from gait_phase_common.announcements import decode
from gait_phase_common.errors import InputError
from gait_phase_recordings import Bag

STRING_TYPE = "std_msgs/msg/String"


def topics_named(bag: Bag, ending: str, type_name: str) -> list[str]:
    """Those that have messages, in any namespace."""
    named = (name for name in sorted(bag.topics) if f"/{name}".endswith(f"/{ending}"))
    return [name for name in named if bag.topics[name].count and bag.topics[name].type_name == type_name]


def announcements(bag: Bag, topic: str, kinds: Mapping[str, type], warnings: list[str]) -> Iterator[list[Any]]:
    """The fields of each that can be read."""
    for _, _, message in readable(bag, topic, warnings):
        try:
            yield decode(message.data, kinds)
        except InputError as error:
            warnings.append(f"a message on {topic} {error}, and was left out")


def readable(bag: Bag, topic: str, warnings: list[str], definitions: Mapping[str, str] | None = None) -> Iterator[Any]:
    """A topic's messages up to a damaged one, which must not cost the rest of the report."""
    try:
        yield from bag.messages([topic], definitions)
    except InputError as error:
        warnings.append(f"{str(error).removeprefix(f'{bag.path}: ')}; the rest of {topic} was left out")
