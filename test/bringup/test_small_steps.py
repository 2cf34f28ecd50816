"""The dashboard's rule that torque and current rise only in small steps."""

import pytest

from exo_controller_bridge.laws import LAWS, find_law
from exo_controller_bridge.parameters import BridgeParameters
from exo_controller_bridge.settings import completed
from gait_phase_bringup.dashboard.reference_walk import LEVEL
from gait_phase_bringup.dashboard.small_steps import largest_rise, step_toward, stride, tunable
from gait_phase_common.parameters import ParameterError, specs

OWN = "support.own_law:Push"
STIMULATOR = {"rehastim2.port": "/no/such/port", "rehastim2.current_ma": [10]}


def settings(mode, *changes):
    """As a bridge's node has them. Names with no group are the law's."""
    law = find_law(mode)
    declared = (*specs(BridgeParameters), *specs(law.Parameters, f"{law.name}."))
    values = {spec.name: list(spec.default) if spec.is_list else spec.default for spec in declared}
    given = {name if "." in name else f"{law.name}.{name}": value for each in changes for name, value in each.items()}
    return values | completed({"mode": mode}) | given


@pytest.mark.parametrize(
    ("mode", "present", "small", "large"),
    [
        ("ankle_exo", {}, {"peak_torque_nm": 2.0}, {"peak_torque_nm": 2.1}),
        ("ankle_exo", {"peak_torque_nm": 20.0}, {"peak_torque_nm": 0.0}, {"speed_gain_per_mps": 1.0}),
        ("ankle_exo", {"peak_torque_nm": 20.0}, {"peak_time": 0.51}, {"peak_time": 0.4}),
        ("ankle_exo", {"peak_torque_nm": 20.0}, {"activities": ["running"]}, {"flat_foot_share": 1.0}),
        ("spline", {"ankle_nm": [0.0, -10.0]}, {"ankle_nm": [0.0, -12.0]}, {"ankle_nm": [0.0, 10.0]}),
        ("fes", {"intensity": [0.3]}, {"intensity": [0.4], "start": ["toe_off"]}, {"intensity": [0.45]}),
        ("fes", STIMULATOR, {"rehastim2.current_ma": [12]}, {"rehastim2.current_ma": [14]}),
        ("fes", STIMULATOR, {"rehastim2.current_ma": [0]}, {"rehastim2.pulse_width_us": [400]}),
        ("prosthesis", {}, {"body_mass_kg": 78.0}, {"body_mass_kg": 110.0}),
        ("prosthesis_phase", {}, {"knee_stiffness_nm_per_rad": 103.0}, {"knee_stiffness_nm_per_rad": 400.0}),
        (OWN, {}, {"help": 0.14}, {"help": 0.15}),
        (OWN, {}, {"divisor": 0.8}, {"divisor": 0.5}),
        (OWN, {}, {"sprint_gain": 2.0}, {"sprint_gain": 20.0}),
        (OWN, {"activities": ["running"]}, {"help": 0.0}, {"doubled": True}),
    ],
)
def test_a_change_is_judged_by_what_it_commands_whichever_parameter_makes_it(mode, present, small, large):
    old = settings(mode, present)
    assert largest_rise(old, settings(mode, present, small)).is_small
    rise = largest_rise(old, settings(mode, present, large))
    assert not rise.is_small and "would rise by" in rise.words


def test_steps_lead_to_the_wanted_torque_and_none_is_over_two_newton_metres():
    values, wanted, peaks_nm = settings(OWN), settings(OWN, {"help": 0.25}), []
    while values != wanted and len(peaks_nm) < 10:
        values = step_toward(values, wanted)
        peaks_nm.append(-stride(values, LEVEL).commands["ankle"][:, 0].min())
    assert peaks_nm == pytest.approx([7, 9, 11, 12.5], abs=0.11)


def test_a_switch_has_no_half_way_and_a_law_that_would_fail_is_refused():
    assert step_toward(settings(OWN), settings(OWN, {"doubled": True})) == settings(OWN)
    with pytest.raises(ParameterError, match="ZeroDivisionError"):
        largest_rise(settings(OWN), settings(OWN, {"divisor": 0.0}))


@pytest.mark.parametrize("mode", LAWS)
def test_every_mode_has_controls_and_a_curve(mode):
    strong = {spec.name: [5.0] if spec.is_list else 5.0 for spec in tunable(settings(mode)) if spec.unit == "Nm"}
    strong = {"ankle_nm": [0.0, -5.0]} if mode == "spline" else strong
    curves = stride(settings(mode, strong), LEVEL).commands.values()
    assert all((curve.max(axis=0) - curve.min(axis=0)).max() > 0.5 for curve in curves)
