"""The bridge for a lab's own loop: the estimator's updates in, supervised commands out, and no ROS."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from exo_controller_bridge.gait import ACTIVITIES, EVENT_CODES, PHASES, TASKS, Leg, Now, State
from exo_controller_bridge.safety.supervisor import Command
from exo_controller_bridge.settings import make_supervisor, values_for_leg
from exo_controller_bridge.status import OutputStatus
from gait_phase_common.errors import InputError
from gait_phase_common.parameter_files import read_parameter_file


def _received(update: Any) -> Leg | State | None:
    if not (state := getattr(update, "leg", None) or update.state):
        return None
    head = state[0], ACTIVITIES[state[1]], PHASES[state[2]]
    if len(state) == len(State._fields):
        return State(*head, *state[3:])
    return Leg._make([*head, *state[3:9], TASKS[state[9]], *state[10:]])


class Controller:
    """One leg's law and supervisor, from the bridge's parameters by their dotted names. It starts inactive.

    Every `time_s` is your loop's present, on the clock that stamps the samples. It must run on when they stop coming.
    Nothing guards the device if your loop itself hangs or dies.
    """

    def __init__(self, parameters: Mapping[str, Any]) -> None:
        self._supervisor = make_supervisor(parameters)

    @classmethod
    def from_file(cls, path: str | Path, side: str = "left") -> "Controller":
        """From a ROS 2 parameter file, as the node `/SIDE/bridge` would read it."""
        if not (values := values_for_leg(read_parameter_file(Path(path)), side)):
            raise InputError(f"{path}: sets no 'mode' for /{side}/bridge")
        return cls(values)

    @property
    def held(self) -> str:
        """Why the last command was not the law's, or an empty string."""
        return self._supervisor.held

    @property
    def status(self) -> OutputStatus:
        """What the node would announce on `~/status` with the last command."""
        return OutputStatus.of(self._supervisor)

    def observe(self, update: Any, time_s: float) -> None:
        """Give it everything that this leg's `LegEstimator.update` returns."""
        inputs, now = self._supervisor.inputs, Now(time_s, time_s)
        for happened_s, detected_s, event in update.events:
            inputs.add_event(EVENT_CODES[event], happened_s, detected_s, now)
        if state := _received(update):
            inputs.add_state(state, now)

    def observe_other_leg(self, update: Any, time_s: float) -> None:
        if state := _received(update):
            self._supervisor.inputs.companions.add_other_leg(Leg(*state), Now(time_s, time_s))

    def observe_device(
        self,
        time_s: float,
        angles_rad: Mapping[str, float] | None = None,
        rates_rad_per_s: Mapping[str, float] | None = None,
        load_n: float = math.nan,
    ) -> None:
        """Optional. Joints are `hip`, `knee` and `ankle`, with the signs of the commands."""
        companions, now = self._supervisor.inputs.companions, Now(time_s, time_s)
        companions.add_joints(angles_rad or {}, rates_rad_per_s or {}, now)
        companions.add_load(load_n, now)

    def command(self, time_s: float) -> Command:
        """Call it in every pass. `values` has a `Joint` for each joint, or an intensity for each channel."""
        return self._supervisor.update(Now(time_s, time_s))

    def activate(self) -> None:
        self._supervisor.active = True

    def deactivate(self) -> None:
        self._supervisor.active = False

    def stop(self, reason: str = "emergency stop") -> None:
        """Latch the safe state until `reset`."""
        self._supervisor.stop(reason)

    def reset(self) -> None:
        self._supervisor.reset()

    def release(self) -> None:
        """Let an inactive or stopped prosthesis go slack. It then bears no weight."""
        if refusal := self._supervisor.release():
            raise InputError(refusal)
