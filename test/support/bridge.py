"""A simulated leg for the bridge's tests: exact phases and events, on a clock that the test turns."""

import math

from exo_controller_bridge.gait import Leg, Now, State
from exo_controller_bridge.laws import find_law
from exo_controller_bridge.safety.support import is_supported
from exo_controller_bridge.settings import completed, make_supervisor
from gait_phase_common.parameters import from_values

HEEL_OFF, TOE_OFF = 0.4, 0.62
EVENT_INTO = {"initial_stance": "heel_strike", "terminal_stance": "heel_off", "swing": "toe_off"}
STANDING = {"activity": "still", "phase": "initial_stance", "cycle": math.nan, "cycle_rate_hz": math.nan}

# Each mode, with the values that make it act.
MODES = {
    "ankle_exo": {"ankle_exo.peak_torque_nm": 20.0},
    "hip_exo": {"hip_exo.extension_torque_nm": 8.0, "hip_exo.flexion_torque_nm": 6.0},
    "spline": {"spline.ankle_nm": [-3.0, -10.0]},
    "prosthesis": {},
    "prosthesis_impedance": {},
    "prosthesis_phase": {},
    "fes": {},
    "haptic": {},
}
PROSTHESES = [mode for mode in MODES if mode.startswith("prosthesis")]


def walking_state(stamp_s, strides, stride_s=1.0, **changes):
    cycle = strides % 1.0
    phase = "initial_stance" if cycle < HEEL_OFF else "terminal_stance" if cycle < TOE_OFF else "swing"
    return State(stamp_s, "walking", phase, (cycle + 0.1) % 1.0, cycle, 1 / stride_s, 0.9, 1.2)._replace(**changes)


def walking_leg(stamp_s, strides, stride_s=1.0, **changes):
    state = walking_state(stamp_s, strides, stride_s, **{k: v for k, v in changes.items() if k in State._fields})
    task = {"still": "standing", "walking": "level"}.get(state.activity, "other")
    return Leg(*state, float(state.phase != "swing"), task)._replace(**changes)


class Rig:
    """An active supervisor, and a leg that sends it a state before each command: with `contact`, a LegState."""

    DT_S = 0.01

    def __init__(self, mode, values=None, stride_s=1.0, contact=False):
        self._make_state = walking_leg if contact else walking_state
        self.values = {"mode": mode, **MODES.get(mode, {}), **(values or {})}
        self._law_type = find_law(mode)
        self.supervisor = make_supervisor(self.values)
        self.supervisor.active = True
        self.stride_s, self.strides = stride_s, 0.0
        self.now = Now(1.7e9, 0.0)
        self._phase = "initial_stance"

    def _law_parameters(self):
        return from_values(self._law_type.Parameters, completed(self.values), f"{self._law_type.name}.")

    def retune(self, values):
        self.values = self.values | values
        self.supervisor.retune(self._law_parameters())

    def step(self, silent=False, events=True, age_s=0.0, angles_rad=None, load_n=math.nan, **changes):
        self.now = Now(self.now.node_s + self.DT_S, self.now.steady_s + self.DT_S)
        self.strides = round(self.strides + self.DT_S / self.stride_s, 9)
        stamp_s = self.now.node_s - age_s
        self.supervisor.inputs.companions.add_joints(angles_rad or {}, {}, self.now)
        self.supervisor.inputs.companions.add_load(load_n, self.now)
        state = self._make_state(stamp_s, self.strides - age_s / self.stride_s, self.stride_s, **changes)
        if not silent:
            if events and state.phase != self._phase and state.phase in EVENT_INTO:
                self.supervisor.inputs.add_event(EVENT_INTO[state.phase], stamp_s, stamp_s, self.now)
            self.supervisor.inputs.add_state(state, self.now)
        self._phase = state.phase
        return self.supervisor.update(self.now)

    def run(self, seconds, **options):
        return [self.step(**options) for _ in range(round(seconds / self.DT_S))]

    def stride(self, output, **options):
        """One output's values over the next stride."""
        return [command.values[output] for command in self.run(self.stride_s, **options)]


def is_safe(command):
    """Judged from the values alone. A knee with a spring or a damper is a prosthesis's, and must bear weight."""
    knee = command.values.get("knee")
    return all(map(_is_idle, command.values.values())) and not (knee and any(knee[2:]) and not is_supported(knee))


def _is_idle(value):
    return value.effort_nm == 0 if hasattr(value, "effort_nm") else not getattr(value, "intensity", value)
