"""What a node says of itself for a bag to keep: JSON in a std_msgs/String, on a latched topic."""

import json
from collections.abc import Mapping
from typing import Any

from gait_phase_common.errors import InputError

# Below a leg's namespace, and the last two below the rig's.
BRIDGE_STATUS, BRIDGE_SETTINGS, REPLAY_SOURCE, NOTES = "bridge/status", "bridge/settings", "replay/source", "notes"

_FORMAT_VERSION = 1


def encode(**fields: Any) -> str:
    return json.dumps({"format_version": _FORMAT_VERSION, **fields})


def decode(text: str, kinds: Mapping[str, type]) -> list[Any]:
    """The fields named in `kinds`. Any that a later release adds are passed over."""
    try:
        given = json.loads(text)
    except (ValueError, RecursionError):
        given = None
    if not isinstance(given, dict) or given.get("format_version") != _FORMAT_VERSION:
        raise InputError(f"is not JSON of format_version {_FORMAT_VERSION}")
    for name, kind in kinds.items():
        if not isinstance(given.get(name), kind) or (kind is int and abs(given[name]) >= 2**63):
            raise InputError(f"has no valid '{name}'")
    return [given[name] for name in kinds]
