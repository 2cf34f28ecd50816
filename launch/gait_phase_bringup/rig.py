"""One parameter file for a whole rig, whose sections apply in whatever namespace the rig is started."""

import difflib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from gait_phase_bringup.arguments import absolute_namespace
from gait_phase_common.errors import InputError
from gait_phase_common.parameter_files import ParameterFile, read_parameter_file

_MISSPELT_SIMILARITY = 0.85


class Rig:
    """Nodes are named from the rig's namespace down, as in `left/bridge`."""

    def __init__(self, path: str, namespace: str) -> None:
        self.path = path
        self.namespace = absolute_namespace(namespace)
        self._file = read_parameter_file(Path(path).expanduser()) if path else ParameterFile()

    def values(self, node: str) -> dict[str, Any]:
        """What the file gives this node. As in ROS, a later section wins."""
        values: dict[str, Any] = {}
        for pattern, section in self._file.items():
            if self._reaches(pattern, node):
                values.update(section)
        return values

    def unused_sections(self, nodes: Sequence[str]) -> list[str]:
        """Sections that reach none of these nodes. One that was plainly meant to raises InputError."""
        unused = [pattern for pattern in self._file if not any(self._reaches(pattern, node) for node in nodes)]
        meanings = {f"/{node}": f"/{node}" for node in nodes}
        for side, _, name in (node.rpartition("/") for node in nodes):
            meanings |= dict.fromkeys([f"/{name}", f"/**/{name}", f"/*/{name}"], f"/**/{name}") if side else {}
        for pattern in unused:
            # A node of the same name in another namespace belongs to another rig.
            if pattern.endswith(tuple(f"/{node}" for node in nodes)):
                continue
            if close := difflib.get_close_matches(pattern, meanings, n=1, cutoff=_MISSPELT_SIMILARITY):
                raise InputError(f"{self.path}: there is no node {pattern}; did you mean {meanings[close[0]]}?")
        return unused

    def _reaches(self, pattern: str, node: str) -> bool:
        probe = ParameterFile({pattern: {"reached": True}})
        return bool(probe.values_for(node) or probe.values_for(f"{self.namespace}/{node}"))
