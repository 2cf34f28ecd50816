"""Message types for rosbags."""

from collections.abc import Mapping
from typing import Any

from rosbags.typesys import Stores, get_types_from_idl, get_types_from_msg, get_typestore

_IDL_PART = "=" * 80 + "\nIDL: "


def make_typestore(definitions: Mapping[str, str] | None = None, ros1: bool = False) -> Any:
    """The standard messages, and those in `definitions`: the text of each, by a name such as `pkg/msg/Name`."""
    store = get_typestore(Stores.ROS1_NOETIC if ros1 else Stores.ROS2_JAZZY)
    types = {}
    for name, text in (definitions or {}).items():
        if text.startswith(_IDL_PART):
            for part in text.split(_IDL_PART)[1:]:
                types.update(get_types_from_idl(part.partition("\n")[2]))
        else:
            types.update(get_types_from_msg(text, name))
    store.register({name: fields for name, fields in types.items() if name not in store.types})
    return store
