"""The output against the real library's DephyActuator, down to the calls that it makes to the motor's own driver."""

import math
import sys
import types

import pytest

from exo_controller_bridge.outputs.base import OutputError
from exo_controller_bridge.outputs.opensourceleg import OpenSourceLeg
from exo_controller_bridge.outputs.parameters import OpenSourceLegParameters
from support.bridge import Rig

pytest.importorskip("flexsea", reason="runs in exo_controller_bridge/test_peers.sh")

GEAR_RATIO = 41.5
MOTOR_CALLS = ("command_motor_current", "command_motor_impedance", "set_gains", "stop_motor", "stop_streaming", "close")


@pytest.fixture
def leg(monkeypatch, tmp_path):
    """The module `my_leg`, whose function `actuators` gives what the test puts in `leg.by_joint`."""
    monkeypatch.chdir(tmp_path)  # the library writes a log where it runs
    module = types.ModuleType("my_leg")
    module.by_joint = {}
    module.actuators = lambda: module.by_joint
    monkeypatch.setitem(sys.modules, "my_leg", module)
    return module


def dephy(homed=True):
    """Offline mode skips the library's conversions and mode checks; this puts them back, and records what is below."""
    from opensourceleg.actuators.dephy import DephyActuator

    actuator = DephyActuator(gear_ratio=GEAR_RATIO, offline=True)
    for name, method in actuator._original_offline_methods.items():
        setattr(actuator, name, method)
    actuator._is_offline, actuator._is_homed = False, homed
    actuator._is_open = actuator._is_streaming = True
    actuator._set_original_methods()
    actuator._set_mutated_methods()
    actuator.calls, actuator.status = {name: [] for name in MOTOR_CALLS}, 0
    for name in MOTOR_CALLS:
        setattr(actuator, name, lambda name=name, **values: actuator.calls[name].append(values))
    actuator.read = lambda: {"status_ex": actuator.status}
    return actuator


def connect(rig, impedance, **values):
    parameters = OpenSourceLegParameters(actuators="my_leg:actuators", **values)
    output = OpenSourceLeg(parameters, rig.supervisor.law.outputs, impedance=impedance)
    output.activate()
    return output


def drive(rig, output, seconds, **options):
    for command in rig.run(seconds, **options):
        output.send(command, rig.now)


@pytest.mark.parametrize(("mode", "impedance"), [("ankle_exo", False), ("prosthesis_impedance", True)])
def test_the_library_s_own_offline_mode_runs(leg, mode, impedance):
    from opensourceleg.actuators.dephy import DephyActuator

    rig = Rig(mode)
    leg.by_joint = {joint: DephyActuator(offline=True) for joint in rig.supervisor.law.outputs}
    for actuator in leg.by_joint.values():
        actuator._is_homed = True
    output = connect(rig, impedance)
    drive(rig, output, 1)
    assert leg.by_joint["ankle"].mode.name == ("IMPEDANCE" if impedance else "CURRENT")
    output.close()


@pytest.mark.parametrize("sign", [1, -1])
def test_torque_becomes_motor_current_and_ends_at_zero(leg, sign):
    rig, ankle = Rig("ankle_exo"), dephy(homed=False)
    leg.by_joint = {"ankle": ankle}
    output = connect(rig, False, signs=(sign,))
    drive(rig, output, 3.5)
    drive(rig, output, 0.2, silent=True)
    currents_ma = [call["value"] for call in ankle.calls["command_motor_current"]]
    assert max(currents_ma, key=abs) == pytest.approx(-sign * 20 / GEAR_RATIO / 0.1133e-3, rel=0.01)
    assert currents_ma[-1] == 0
    output.close()
    assert ankle.calls["close"]


def test_a_knee_gets_its_spring_and_is_left_damped(leg):
    rig, knee = Rig("prosthesis_impedance", {"prosthesis_impedance.joints": ["knee"]}), dephy()
    leg.by_joint = {"knee": knee}
    output = connect(rig, True)
    drive(rig, output, 2.74)
    counts = knee.calls["command_motor_impedance"][-1]["value"]
    assert counts == pytest.approx(1.047 * GEAR_RATIO * 16384 / math.tau, abs=1)
    swinging = knee.calls["set_gains"][-1]
    drive(rig, output, 0.2, silent=True)
    output.close()
    left = knee.calls["set_gains"][-1]
    assert swinging["k"] > left["k"] == 0
    assert left["b"] / swinging["b"] == pytest.approx(8 / 0.063, rel=0.1)
    assert not knee.calls["stop_motor"]


def test_a_motor_fault_is_reported_and_commands_still_reach_every_joint(leg):
    rig = Rig("prosthesis_impedance")
    leg.by_joint = {"knee": dephy(), "ankle": dephy()}
    output = connect(rig, True)
    leg.by_joint["knee"].status = 0b10
    with pytest.raises(OutputError, match=r"knee.*I2t"):
        drive(rig, output, 0.1)
    assert [len(actuator.calls["command_motor_impedance"]) for actuator in leg.by_joint.values()] == [2, 2]


def test_a_joint_that_is_missing_or_not_homed_is_refused(leg):
    leg.by_joint = {"knee": dephy()}
    with pytest.raises(OutputError, match=r"not \['ankle', 'knee'\]"):
        connect(Rig("prosthesis_phase"), True)
    leg.by_joint = {"knee": dephy(), "ankle": dephy(homed=False)}
    with pytest.raises(OutputError, match="ankle is not homed"):
        connect(Rig("prosthesis_phase"), True)
