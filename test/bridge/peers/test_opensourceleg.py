"""The output against the real opensourceleg and flexsea, down to the calls to Dephy's C library."""

import math
import os
import re
import runpy
import sys
import threading
import time
import types

import numpy as np
import pytest

from exo_controller_bridge.laws.base import Joint
from exo_controller_bridge.outputs.base import OutputError
from exo_controller_bridge.outputs.opensourceleg import OpenSourceLeg
from exo_controller_bridge.outputs.parameters import OpenSourceLegParameters
from exo_controller_bridge.safety.supervisor import Command
from support import dephy
from support.bridge import Rig
from support.dephy import CURRENT, IMPEDANCE, STOPPED
from support.shared import ROOT
from support.terminal import wait_until

pytest.importorskip("flexsea", reason="runs in exo_controller_bridge/test_peers.sh")

GEAR_RATIO = 41.5
REPEATS = 5  # flexsea sends each set of gains so often
[EXAMPLE] = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "outputs.md").read_text(), re.DOTALL)
KNEE = {"prosthesis_impedance.joints": ["knee"]}


class Leg:
    """An output whose actuators come from `module.actuators`, and the motors behind them."""

    def __init__(self, motors):
        self.motors, self.module, self.output = motors, types.ModuleType("my_leg"), None

    def provide(self, *joints, homed=True):
        from opensourceleg.actuators.dephy import DephyActuator

        def start():
            actuator = DephyActuator(gear_ratio=GEAR_RATIO, frequency=100, stop_motor_on_disconnect=False)
            actuator.start()
            actuator._is_homed = homed
            return actuator

        self.module.actuators = lambda: {joint: start() for joint in joints}

    def activate(self, rig, **values):
        self.rig, law = rig, rig.supervisor.law
        parameters = OpenSourceLegParameters(actuators="my_leg:actuators", **values)
        self.output = OpenSourceLeg(parameters, law.outputs, impedance=law.name.startswith("prosthesis"))
        self.output.activate()

    def open(self, rig, **values):
        self.activate(rig, **values)
        self.send_until(lambda: not self.output.awaited)

    def send_until(self, condition):
        wait_until(lambda: self.send(self.rig.supervisor.safe_command()) or condition())

    def send(self, command):
        self.output.keep_ready(self.rig.supervisor.safe_command(), self.rig.now)
        self.output.send(command, self.rig.now)

    def follow(self, commands):
        """Each command once the motors have had the last, so that none is overtaken."""
        time.sleep(0.05)
        for command in commands:
            reads = [motor.reads for motor in self.motors.values()]
            self.send(command)
            deadline_s = time.monotonic() + 30
            while any(motor.reads == before for motor, before in zip(self.motors.values(), reads, strict=True)):
                assert time.monotonic() < deadline_s
                time.sleep(0.0002)

    def walk(self, seconds, **options):
        self.follow(self.rig.step(**options) for _ in range(round(seconds / Rig.DT_S)))


@pytest.fixture
def leg(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)  # the library writes a log where it runs
    monkeypatch.setattr(sys, "tracebacklimit", 1000, raising=False)  # flexsea sets it to 0
    leg = Leg(dephy.install(monkeypatch, tmp_path))
    monkeypatch.setitem(sys.modules, "my_leg", leg.module)
    silent, unwritten = os.pipe()  # what `ros2 launch` gives a node
    with open(silent) as stdin, open(unwritten, "w"):
        monkeypatch.setattr(sys, "stdin", stdin)
        yield leg


@pytest.mark.parametrize("sign", [1, -1])
def test_torque_becomes_motor_current_and_ends_at_zero(leg, sign):
    leg.provide("ankle", homed=False)
    leg.open(Rig("ankle_exo"), signs=(sign,))
    leg.walk(3.5)
    leg.walk(0.2, silent=True)
    ankle = leg.motors[0]
    assert max(ankle.values(CURRENT), key=abs) == pytest.approx(-sign * 20 / GEAR_RATIO / 0.1133e-3, rel=0.01)
    assert ankle.values(CURRENT)[-1] == 0
    leg.output.close()
    assert ankle.commands[-1][1] == STOPPED and not ankle.is_open


def test_the_documented_knee_needs_no_keyboard_gets_its_spring_and_is_left_in_the_safe_state(leg):
    exec(EXAMPLE, vars(leg.module))
    leg.open(Rig("prosthesis_impedance", KNEE))
    knee = leg.motors[0]
    heavy_damping, stops = knee.gains[-1][2], len(knee.values(STOPPED))
    leg.walk(2.74)
    assert knee.values(IMPEDANCE)[-1] == pytest.approx(1.047 * GEAR_RATIO * 16384 / math.tau, abs=1)
    swing_stiffness, swing_damping = knee.gains[-1][1:]
    assert heavy_damping / swing_damping == pytest.approx(30 / 0.063, rel=0.1)
    leg.walk(0.7, silent=True)
    leg.output.close()
    assert knee.gains[-1][1] > 3 * swing_stiffness and knee.values(IMPEDANCE)[-1] == 0
    assert len(knee.values(STOPPED)) == stops


def test_the_example_of_a_labs_own_loop_leaves_a_standing_leg_stiff(leg):
    path = ROOT / "exo_controller_bridge" / "examples" / "opensourceleg_loop.py"
    leg.provide("knee", "ankle")
    runpy.run_path(str(path))["run"](leg.module.actuators(), lambda: ((0.0, 0.0, 0.0), (0.0, 0.0, 9.81)), 80.0, 0.5)
    for motor in leg.motors.values():
        assert motor.reads > 300 and motor.values(IMPEDANCE)[-1] == 0 and motor.gains[-1][1] > motor.gains[0][1]
    assert path.read_text().count("\n") < 40


def test_a_prompt_that_nobody_can_answer_is_an_error_and_moves_nothing(leg):
    exec(re.sub(r".*sys\.stdin.*", "", EXAMPLE), vars(leg.module))
    with pytest.raises(OutputError, match="no keyboard"):
        leg.open(Rig("prosthesis_impedance", KNEE))
    assert not any(value for _, _, value in leg.motors[0].commands)


def test_no_call_that_hangs_holds_the_bridge_up(leg, monkeypatch):
    monkeypatch.setattr("exo_controller_bridge.outputs.opensourceleg._CLOSE_WAIT_S", 0.1)
    leg.provide("ankle")
    opened, returned, provide = threading.Event(), threading.Event(), leg.module.actuators
    leg.module.actuators = lambda: opened.wait(60) and provide()
    leg.activate(Rig("ankle_exo"))
    for command in leg.rig.run(1):
        leg.send(command)
    assert "my_leg:actuators" in leg.output.awaited
    opened.set()
    leg.send_until(lambda: not leg.output.awaited)

    leg.motors[0].on_read = lambda: returned.wait(60)
    with pytest.raises(OutputError, match="has not returned"):
        leg.send_until(lambda: False)
    with pytest.raises(OutputError, match="cut its power"):
        leg.output.close()
    returned.set()


def test_the_motor_of_a_hung_bridge_gets_the_safe_state(leg):
    leg.provide("ankle")
    leg.open(Rig("ankle_exo"))
    leg.walk(3.5)
    ankle = leg.motors[0]
    pushed_s = [at_s for at_s, _, value in ankle.commands if value][-1]
    wait_until(lambda: ankle.commands[-1][2] == 0)
    assert 0.1 < next(at_s for at_s, _, _ in ankle.commands if at_s > pushed_s) - pushed_s < 0.5
    leg.output.close()


def test_gains_are_sent_only_when_they_change(leg):
    leg.provide("knee", "ankle")
    leg.open(Rig("prosthesis_impedance"))
    for motor in leg.motors.values():
        motor.gains.clear()
    leg.follow(Command(dict.fromkeys(("knee", "ankle"), Joint(0, tick / 100, 70, 2)), False) for tick in range(50))
    for motor in leg.motors.values():
        assert len(motor.gains) == REPEATS and len(set(motor.values(IMPEDANCE)[-50:])) == 50
    leg.output.close()


def test_a_knee_and_an_ankle_keep_100_hz_while_all_their_gains_vary(leg):
    leg.provide("knee", "ankle")
    leg.open(Rig("prosthesis_impedance"))
    time.sleep(0.05)
    reads, started_s, spent_s = leg.motors[0].reads, time.monotonic(), []
    for tick in range(200):
        time.sleep(max(0.0, started_s + tick / 100 - time.monotonic()))
        before_s = time.monotonic()
        leg.send(Command(dict.fromkeys(("knee", "ankle"), Joint(0, tick / 400, 50 + tick, 2)), False))
        spent_s.append(time.monotonic() - before_s)
    leg.output.close()
    assert np.median(spent_s) < 0.001 and leg.motors[0].reads - reads == 200
    knee, ankle = leg.motors.values()
    for motor in (knee, ankle):
        # Medians, so that a stall of the machine does not count.
        assert np.median(np.diff([at_s for at_s, _, _ in motor.commands if at_s > started_s])) < 0.0104
        assert np.median(np.diff([at_s for at_s, _, _ in motor.gains[::REPEATS] if at_s > started_s])) < 0.021
    assert knee.gains[-1][1:] == ankle.gains[-1][1:] == max(gains[1:] for gains in knee.gains if gains[0] > started_s)


def test_a_motor_fault_is_reported_and_commands_still_reach_every_joint(leg):
    leg.provide("knee", "ankle")
    leg.open(Rig("prosthesis_impedance"))
    leg.motors[0].status = 0b10
    with pytest.raises(OutputError, match=r"knee.*I2t"):
        leg.send_until(lambda: False)
    with pytest.raises(OutputError, match="I2t"):
        try:
            leg.send(Command(dict.fromkeys(("knee", "ankle"), Joint(0, 0.5, 70, 2)), False))
        finally:
            leg.output.close()
    assert all(motor.values(IMPEDANCE)[-1] > 0 for motor in leg.motors.values())


def test_a_joint_that_is_missing_or_not_homed_is_refused_and_the_next_activation_tries_again(leg):
    leg.provide("knee")
    with pytest.raises(OutputError, match=r"not \['ankle', 'knee'\]"):
        leg.open(Rig("prosthesis_phase"))
    leg.provide("knee", "ankle", homed=False)
    leg.output.activate()
    with pytest.raises(OutputError, match="knee is not homed"):
        leg.send_until(lambda: False)
    assert not any(motor.is_open for motor in leg.motors.values())
