"""What every open page shares, and the actions that one can ask for."""

import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from std_msgs.msg import String

from exo_controller_bridge import operating
from exo_controller_bridge.presence import ACTIVE
from gait_phase_bringup.dashboard.asking import Asker
from gait_phase_bringup.dashboard.fitting import SideCheck
from gait_phase_bringup.dashboard.journal import Journal
from gait_phase_bringup.dashboard.node import DashboardNode
from gait_phase_bringup.dashboard.recording import Recording
from gait_phase_bringup.dashboard.saving import Folder
from gait_phase_bringup.dashboard.scoring import RunningScore
from gait_phase_bringup.dashboard.stopping import EmergencyStop
from gait_phase_bringup.dashboard.tuning import Tuner
from gait_phase_common.errors import InputError

_OLDEST_FRAME_S = 2.0
_LONGEST_NOTE = 1000
_OPERATIONS = {
    "activate": operating.activate,
    "deactivate": operating.deactivate,
    "reset": operating.reset,
    "release": operating.release,
    "test_burst": operating.start_test_burst,
}


class Session:
    def __init__(self, node: DashboardNode, folder: Path) -> None:
        self.node, self.folder, self.journal = node, Folder(folder), Journal()
        self.stop, self.recording = EmergencyStop(node, self.journal), Recording(node, self.journal)
        self.sides = SideCheck(node.legs)
        self.tuners = {side: Tuner(node, leg) for side, leg in node.legs.items()}
        self.scores = {side: RunningScore(leg) for side, leg in node.legs.items()}
        node.on_tick += [self.stop.tick, self.recording.tick, self.sides.tick, self._follow_bridges]
        node.on_parameters = self._on_parameters
        side, name, revision, changes = {"side": str}, {"name": str}, {"revision": int}, {"changes": dict}
        # Each with the types of its arguments.
        self._actions: dict[str, tuple[Callable[..., Any], dict[str, type]]] = {
            **{action: (partial(self._operate, operation), {**side}) for action, operation in _OPERATIONS.items()},
            "preview": (lambda side, changes: self.tuners[side].preview(changes), {**side, **changes}),
            "apply": (lambda side, **rest: self.tuners[side].apply(**rest), {**side, **revision, **changes}),
            "undo": (lambda side, revision: self.tuners[side].undo(revision), {**side, **revision}),
            "check_sides": (self.sides.start, {}),
            "save_calibration": (self._save_calibration, {**name}),
            "save_settings": (self._save_settings, {**name}),
            "start_bag": (self._start_bag, {**name}),
            "end_bag": (self.recording.end, {}),
            "note": (self._note, {"text": str}),
        }

    def act(self, action: str, given: Any) -> dict[str, Any]:
        """`given` has the arguments, and `seen_s`: the `now_s` of the frame that was on the page."""
        if action not in self._actions:
            raise InputError(f"there is no action {action!r}")
        function, kinds = self._actions[action]
        wanted = {**kinds, "seen_s": float}
        if not isinstance(given, dict) or any(not isinstance(given.get(key), kind) for key, kind in wanted.items()):
            raise InputError(f"{action} takes {', '.join(wanted)}")
        if "side" in kinds and given["side"] not in self.tuners:
            raise InputError("the side must be left or right")
        # A request that was held up on its way must not move a leg when nobody expects it any more.
        if not 0 <= time.monotonic() - given["seen_s"] < _OLDEST_FRAME_S:
            raise InputError("the request came late, so nothing was done; try again")
        if action in ("reset", "release") and (self.stop.is_sending or given["seen_s"] < self.stop.pressed_s):
            raise InputError("the stop has only just been pressed; try again")
        outcome = function(**{key: given[key] for key in kinds})
        if isinstance(outcome, str):
            self.journal.add(outcome)
        return outcome if isinstance(outcome, dict) else {}

    def close(self) -> None:
        with suppress(InputError):
            print(self.recording.end(), flush=True)

    def _operate(self, operation: Callable[[operating.Operator, str], str], side: str) -> str:
        if not (bridges := self.node.bridges(self.node.legs[side])):
            raise InputError(f"no bridge of the {side} leg answers")
        return operation(Asker(self.node), bridges[0].name)

    def _save_calibration(self, name: str) -> str:
        return f"Saved the calibration as {self.folder.save_calibration(name, self.node.legs)}"

    def _save_settings(self, name: str) -> str:
        """Of the drivers and estimators too, since a launch file takes one file for the whole rig."""
        asker, legs = Asker(self.node), self.node.legs.items()
        nodes = {f"{side}/{each.rpartition('/')[2]}": each for side, leg in legs for each in leg.rig_nodes()}
        nodes |= {f"{side}/bridge": leg.bridge_name for side, leg in legs if leg.bridge_name}
        if not nodes:
            raise InputError("no node of the rig is heard")
        by_node: Mapping[str, Any] = {path: asker.parameters(full_name) for path, full_name in nodes.items()}
        return f"Saved the settings as {self.folder.save_settings(name, by_node)}"

    def _start_bag(self, name: str) -> str:
        settings = filter(None, (tuner.settings for tuner in self.tuners.values()))
        path = self.folder.new_path(name or time.strftime("bag_%Y-%m-%d_%H-%M-%S"))
        return self.recording.start(path, any(each.values.get("use_sim_time") for each in settings))

    def _note(self, text: str) -> str:
        # ROS cannot carry a NUL, or half of a UTF-16 pair.
        text = text.replace("\0", "").encode(errors="replace").decode().strip()
        if not 0 < len(text) <= _LONGEST_NOTE:
            raise InputError(f"a note has 1 to {_LONGEST_NOTE} characters")
        if not self.node.notes.get_subscription_count():
            raise InputError("no recorder would keep the note; start a bag first")
        self.node.notes.publish(String(data=text))
        return f"Note: {text}"

    def _on_parameters(self, node_name: str) -> None:
        for side, leg in self.node.legs.items():
            if node_name == leg.bridge_name:
                self.tuners[side].is_outdated = True

    def _follow_bridges(self) -> None:
        for side, tuner in self.tuners.items():
            tuner.keep_up()
            is_on = any(each.state == ACTIVE and not each.latched for each in self.node.bridges(self.node.legs[side]))
            settings = tuner.settings
            self.scores[side].tick(settings.revision if is_on and settings else 0)
