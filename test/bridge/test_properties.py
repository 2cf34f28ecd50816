"""No sequence of inputs, stops or parameter changes breaks a limit, or leaves a loaded knee unsupported."""

import math
from contextlib import suppress

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from exo_controller_bridge.gait import ACTIVITIES, EVENTS, PHASES, TASKS, Now
from exo_controller_bridge.laws import LAWS
from exo_controller_bridge.laws.base import Cue, Joint
from exo_controller_bridge.safety.limits import RELEASE_S, LimitParameters
from exo_controller_bridge.safety.support import is_supported
from exo_controller_bridge.settings import completed
from gait_phase_common.parameters import ParameterError, from_values, specs
from support.bridge import MODES, PROSTHESES, Rig, is_safe

# Each is low enough for the laws to ask for more than 1.5 times as much.
LIMITS = {
    "limits.max_torque_nm": 4.0,
    "limits.max_torque_rate_nm_per_s": 20.0,
    "limits.knee_range_rad": [0.1, 0.6],
    "limits.ankle_range_rad": [-0.1, 0.1],
    "limits.max_position_rate_rad_per_s": 2.0,
    "limits.max_stiffness_nm_per_rad": 50.0,
    "limits.max_stiffness_rate_nm_per_rad_s": 100.0,
    "limits.max_damping_nm_s_per_rad": 30.0,
    "limits.safe_damping_nm_s_per_rad": 2.0,
    "limits.max_intensity": 0.6,
    "limits.max_intensity_rate_per_s": 3.0,
}
ROUNDING = 1e-6

any_number = st.one_of(st.floats(0, 1), st.floats())
faults = st.one_of(
    st.dictionaries(
        st.sampled_from(["cycle", "phase_variable", "cycle_rate_hz", "confidence", "speed_mps"]), any_number, max_size=2
    ),
    st.fixed_dictionaries({"activity": st.sampled_from(ACTIVITIES)}),
    st.fixed_dictionaries({"phase": st.sampled_from(PHASES)}),
    st.fixed_dictionaries({"age_s": st.floats(-1, 1)}),
    st.just({"silent": True}),
)
leg_faults = st.fixed_dictionaries(
    {},
    optional={
        "contact": any_number,
        "task": st.sampled_from(TASKS),
        "incline_rad": any_number,
        "thigh_pitch_rad": st.floats(-2, 2),
        "load_n": any_number | st.floats(0, 1500),
        "angles_rad": st.dictionaries(st.sampled_from(["knee", "ankle"]), st.floats(-0.5, 2)),
    },
)


def changes(mode):
    def values(spec):
        item = st.sampled_from(spec.choices or spec.limits or (True, False))
        item |= st.floats(*spec.limits) if spec.limits else st.nothing()
        return st.fixed_dictionaries({spec.name: st.lists(item, min_size=1, max_size=2) if spec.is_list else item})

    return st.one_of([values(spec) for spec in specs(LAWS[mode].Parameters, f"{mode}.")])


def actions(mode, contact):
    return st.one_of(
        st.tuples(st.just("walk"), st.floats(0.01, 1.5), st.just({})),
        st.tuples(st.just("walk"), st.floats(0.01, 0.4), faults),
        st.tuples(st.just("walk"), st.floats(0.01, 0.8), leg_faults if contact else faults),
        st.tuples(st.just("retune"), changes(mode)),
        st.tuples(st.just("event"), st.sampled_from(EVENTS), st.floats(-1, 1)),
        st.tuples(st.just("clocks"), st.floats(-2, 2), st.floats(0, 0.3)),
        st.tuples(st.sampled_from(["stop", "reset", "toggle", "burst"])),
    )


class Checked:
    """Walks, and checks each command against the one before it."""

    def __init__(self, mode, limits, contact):
        self.rig, self._prosthesis = Rig(mode, limits, contact=contact), mode in PROSTHESES
        self.limits, self._angle_s = from_values(LimitParameters, completed(self.rig.values), "limits."), -math.inf
        self.last, self.last_s = self.rig.step(silent=True), self.rig.now.steady_s
        self.good_input_s = self.permitted_s = self.last_s

    def do(self, action, *arguments):
        rig, supervisor = self.rig, self.rig.supervisor
        if action == "walk":
            for _ in range(math.ceil(arguments[0] / rig.DT_S)):
                self._check(rig.step(**arguments[1]), arguments[1])
        elif action == "retune":
            before = rig.values
            with suppress(ParameterError):
                rig.retune(arguments[0])
                before = rig.values
            rig.values = before
        elif action == "event":
            supervisor.inputs.add_event(arguments[0], *[rig.now.node_s + arguments[1]] * 2, rig.now)
        elif action == "clocks":
            rig.now = Now(rig.now.node_s + arguments[0], rig.now.steady_s + arguments[1])
        elif action == "toggle":
            supervisor.active = not supervisor.active
        else:
            {"stop": lambda: supervisor.stop("stop"), "reset": supervisor.reset}.get(
                action, supervisor.start_test_burst
            )()

    def _check(self, command, fault):
        supervisor, now_s = self.rig.supervisor, self.rig.now.steady_s
        assert supervisor.latched in ("", "stop")
        if fault.get("angles_rad"):
            self._angle_s = now_s
        if not fault.get("silent") and 0 <= fault.get("confidence", 1) <= 1:
            self.good_input_s = now_s
        if supervisor.active and not supervisor.latched:
            self.permitted_s = now_s
        assert command.safe_state or supervisor.testing or now_s - self.good_input_s < 0.2
        assert command.safe_state or now_s - self.permitted_s < RELEASE_S
        # A bound on the spring's torque moves the command with the angle, and has a test of its own.
        self._bounded = now_s - self._angle_s < 0.5
        if self._prosthesis and "knee" in command.values:
            self._check_support(command.values["knee"], fault)
        else:
            assert is_safe(command) or not command.safe_state
        for key, value in command.values.items():
            if isinstance(value, Joint):
                self._check_joint(key, self.last.values[key], value, now_s - self.last_s + ROUNDING)
            elif isinstance(value, Cue):
                assert 0 <= value.intensity <= self.limits.max_intensity
            elif value is not None:
                assert 0 <= value <= self.limits.max_intensity
                most = self.limits.max_intensity_rate_per_s * (now_s - self.last_s + ROUNDING)
                assert value - self.last.values[key] <= most
        self.last, self.last_s = command, now_s

    def _check_support(self, knee, fault):
        """Unless the last sound input had the wearer seated or the foot in the air, and the bridge may act on it."""
        supervisor = self.rig.supervisor
        leg, permitted = supervisor.inputs.state, supervisor.active and not supervisor.latched
        trusted = permitted and not supervisor.inputs.fault(self.rig.now, (), 0.0)
        load_n = supervisor.inputs.companions.load_n(self.rig.now)
        maybe_lifted = leg and (leg.contact < 0.6 or leg.phase in ("swing", "unknown") or load_n < 80)
        assert is_supported(knee) or (trusted and (maybe_lifted or leg.task == "sitting"))

    def _check_joint(self, joint, old, new, dt_s):
        limits, (least, greatest) = self.limits, self.limits.range_rad(joint)
        assert abs(new.effort_nm) <= limits.max_torque_nm + ROUNDING
        assert least <= new.position_rad <= greatest
        assert 0 <= new.stiffness_nm_per_rad <= limits.max_stiffness_nm_per_rad + ROUNDING
        assert 0 <= new.damping_nm_s_per_rad <= limits.max_damping_nm_s_per_rad + ROUNDING
        if self._bounded and self._prosthesis:
            return
        if self.rig.supervisor.held:
            assert abs(new.effort_nm) <= abs(old.effort_nm)
            assert abs(new.effort_nm - old.effort_nm) <= limits.max_torque_nm / RELEASE_S * dt_s
        else:
            assert abs(new.effort_nm - old.effort_nm) <= limits.max_torque_rate_nm_per_s * dt_s
        assert abs(new.position_rad - old.position_rad) <= limits.max_position_rate_rad_per_s * dt_s
        stiffening = abs(new.stiffness_nm_per_rad - old.stiffness_nm_per_rad)
        assert stiffening <= limits.max_stiffness_rate_nm_per_rad_s * dt_s


@pytest.mark.parametrize("mode", MODES)
@settings(max_examples=20, phases=[Phase.generate])  # shrinking a walk takes minutes
@given(data=st.data(), limits=st.sampled_from([LIMITS, {}]), contact=st.booleans())
def test_no_sequence_breaks_a_limit_or_leaves_a_loaded_knee_unsupported(mode, data, limits, contact):
    checked = Checked(mode, limits, contact)
    checked.do("walk", 1.5, {})
    for action in data.draw(st.lists(actions(mode, contact), min_size=4, max_size=14)):
        checked.do(*action)
        checked.do("walk", 0.01, {"silent": True})
