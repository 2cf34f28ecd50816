"""A live rig, from the bytes of emulated sensors on pseudo-terminals to the bridge's commands."""

import re
import signal
from contextlib import ExitStack

import pytest
from lifecycle_msgs.srv import ChangeState
from std_msgs.msg import Float64MultiArray

from gait_phase_msgs.msg import JointCommand, StimulationCommand
from gait_phase_recordings import Bag, open_recording
from gait_phase_sim import Scenario, parse_bouts, simulate
from support.imu_emulators import EmulatedMicroStrain
from support.terminal import PseudoTerminal

RUNNER = "gait_phase_bringup.runner"
# A busy machine must not pass for a fault.
LATE_INPUT = {"timeout_s": 0.5, "max_age_s": 1.0, "max_future_s": 0.5}


@pytest.fixture
def shoe(tmp_path):
    """Plugs in a MicroStrain on a left shoe that does the bouts over and over; returns it and its driver's values."""
    with ExitStack() as stack:

        def plug_in(name, bouts):
            samples = simulate(Scenario(parse_bouts(bouts)), 0).sensors["left_shoe"].samples()
            terminal = stack.enter_context(PseudoTerminal(tmp_path / name))
            device = EmulatedMicroStrain(terminal, lambda number: samples[number % len(samples)][1:3])
            return stack.enter_context(device), {"device": "microstrain", "port": terminal.path}

        yield plug_in


def test_from_a_byte_to_stimulation_with_the_monitor_and_a_bag(graph, shoe, write_rig, tmp_path):
    rig = {
        "/left/shoe_driver": shoe("walking", "stand:1,walk:40,stand:1")[1],
        "/right/shoe_driver": shoe("resting", "stand:5")[1],
        "/left/bridge": {"mode": "fes", "autostart": True, "input": LATE_INPUT},
        "/right/bridge": {"mode": "fes"},
    }
    commands = graph.record(StimulationCommand, "/lab/left/command/stimulation")
    runner = graph.start(RUNNER, "live", write_rig(rig), "namespace:=lab", "record:=bag")
    monitor = graph.start("gait_phase_bringup.monitor", "--namespace", "lab")
    graph.spin_until(lambda: commands and commands[-1].intensity[0] == 1)
    graph.spin_until(lambda: commands[-1].intensity[0] == 0 and not commands[-1].safe_state)
    for line in (
        r"left \| shoe: (9\d|10\d) Hz MOVING mounting xyz confirmed.*walking.*cycle \d+% 1\.\d+ m/s.*fes.*commanding",
        r"right \| shoe: (9\d|10\d) Hz resting.*held: the bridge is inactive",
    ):
        graph.spin_until(lambda line=line: re.search(line, monitor.log()))

    runner.send_signal(signal.SIGINT)
    graph.spin_until(lambda: runner.poll() is not None and commands[-1].safe_state)
    assert runner.returncode == 0
    graph.spin_until(lambda: re.search("shoe: 0 Hz silent.*no estimate.*has it stopped", monitor.log()))
    assert open_recording(tmp_path / "bag").sensors == ("left_shoe", "right_shoe")
    recorded = Bag(tmp_path / "bag").messages(["/lab/left/command/stimulation"])
    assert max(item.message.intensity[0] for item in recorded) == 1


def test_a_controller_that_keeps_its_last_command_is_left_with_zero(graph, shoe, write_rig):
    """ros2_control's forward controller has no time-out, so each way of stopping must end in a zero."""
    _, driver_values = shoe("shoe", "stand:1,walk:60,stand:1")
    bridge = {"mode": "ankle_exo", "ankle_exo.peak_torque_nm": 10, "ros2_control.effort_topic": "/effort"}
    rig = write_rig(
        {
            "/left/shoe_driver": driver_values,
            "/left/leg_estimator": {"shoe.mounting": "xyz"},
            "/left/bridge": bridge | {"input": LATE_INPUT},
        }
    )
    efforts = graph.record(Float64MultiArray, "/effort")
    commands = graph.record(JointCommand, "/left/command/joints")
    client = graph.node.create_client(ChangeState, "/left/bridge/change_state")

    def start(node):
        return graph.start(RUNNER, "live", rig, "--only", f"left/{node}")

    def wait_for_torque():
        efforts.clear()
        graph.spin_until(lambda: efforts and efforts[-1].data[0] < -1)

    def wait_for_zeros():
        efforts.clear()
        graph.spin_until(lambda: len(efforts) > 120 and not any(effort.data[0] for effort in efforts[-120:]))
        assert commands[-1].safe_state

    running = {node: start(node) for node in ("shoe_driver", "leg_estimator", "bridge")}
    wait_for_zeros()
    graph.spin_until(client.service_is_ready)
    request = ChangeState.Request()
    request.transition.label = "activate"
    client.call_async(request)
    wait_for_torque()
    for node in ("shoe_driver", "leg_estimator"):
        running[node].kill()
        wait_for_zeros()
        running[node] = start(node)
        wait_for_torque()

    running["bridge"].terminate()
    assert running["bridge"].wait(30) == 0
    graph.spin_for(0.5)
    assert efforts[-1].data[0] == 0
