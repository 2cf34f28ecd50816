"""A bridge process with all its inputs: the leg state, the other leg, and the device's joints and load."""

import math
import time

import pytest
from geometry_msgs.msg import WrenchStamped
from sensor_msgs.msg import JointState

from exo_controller_bridge import Controller
from gait_phase_common.ros.stamps import from_ns
from gait_phase_estimator import Activity, LegState, LegUpdate, Phase, Task
from gait_phase_msgs import msg
from support.bridge_ros import LiveBridge

STANDING = LegState(0.0, Activity.STILL, Phase.UNKNOWN, *[math.nan] * 3, 0.9, 0.0, 1.0, Task.STANDING, *[0.0] * 6)


def repeat(graph, message_type, topic, make):
    publisher = graph.node.create_publisher(message_type, topic, 10)
    graph.node.create_timer(0.01, lambda: publisher.publish(make()))


def as_message(leg):
    fields = {name: int(value) if isinstance(value, int) else value for name, value in leg._asdict().items()}
    del fields["time_s"]
    message = msg.LegState(**fields)
    message.header.stamp = from_ns(time.time_ns())
    return message


def knee(command):
    fields = (command.effort_nm, command.position_rad, command.stiffness_nm_per_rad, command.damping_nm_s_per_rad)
    return tuple(values[0] for values in fields)


def own_loop(values, leg, angles_rad):
    controller, update = Controller(values), LegUpdate()
    controller.activate()
    for time_s in (tick / 100 for tick in range(200)):
        update.leg = leg._replace(time_s=time_s)
        controller.observe(update, time_s)
        controller.observe_device(time_s, angles_rad)
        command = controller.command(time_s)
    return tuple(command.values["knee"])


def test_a_prosthesis_commands_what_a_labs_own_loop_would_and_is_released_only_on_purpose(graph):
    values = {"prosthesis.body_mass_kg": 90.0, "limits.max_torque_nm": 100.0}
    bridge, now = LiveBridge(graph, "prosthesis", values), {"leg": STANDING, "load": WrenchStamped()}
    repeat(graph, msg.LegState, f"{bridge.namespace}/gait/leg", lambda: as_message(now["leg"]))
    repeat(graph, JointState, f"{bridge.namespace}/joint_states", lambda: JointState(name=["knee"], position=[0.5]))
    repeat(graph, WrenchStamped, f"{bridge.namespace}/load", lambda: now["load"])
    expected = own_loop({"mode": "prosthesis", **values}, STANDING, {"knee": 0.5})
    assert expected[1:3] == pytest.approx((0.5 - 100 / 360, 360))
    bridge.wait_for(lambda command: knee(command) == pytest.approx(expected))

    now["leg"] = STANDING._replace(task=Task.SITTING)
    bridge.wait_for(lambda command: knee(command)[2:] == (0, 1.5))
    now["load"].wrench.force.z = -600.0
    bridge.wait_for(lambda command: knee(command)[2] >= 50)

    assert not bridge.trigger("release").success
    assert bridge.transition("deactivate") and bridge.trigger("release").success
    bridge.wait_for(lambda command: knee(command)[2:] == (0, 8))


def test_hip_feedback_hears_the_leg_in_the_namespace_beside_its_own(graph):
    graph.start(
        "exo_controller_bridge",
        namespace="/hips/left",
        mode="hip_feedback",
        autostart=True,
        **{"hip_feedback.gain_nm": 10.0},
    )
    commands = graph.record(msg.JointCommand, "/hips/left/command/joints")
    for side, size_rad in (("left", 0.0), ("right", 0.4)):

        def swinging(size_rad=size_rad):
            return as_message(STANDING._replace(thigh_pitch_rad=size_rad * math.sin(6 * time.time())))

        repeat(graph, msg.LegState, f"/hips/{side}/gait/leg", swinging)
    graph.spin_until(lambda: commands and commands[-1].effort_nm[0] > 2)
