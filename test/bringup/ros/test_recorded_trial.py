"""A replay is tuned, stopped and annotated through the real nodes, and `evaluate` tells of it from the bag."""

import json
import shutil
from contextlib import ExitStack
from dataclasses import replace

import pytest
import rclpy
from geometry_msgs.msg import WrenchStamped
from rclpy.parameter import Parameter
from rclpy.signals import SignalHandlerOptions
from sensor_msgs.msg import JointState
from std_msgs.msg import Bool, String
from std_srvs.srv import Trigger

from gait_phase_bringup.runner import describe
from gait_phase_common.ros.qos import RELIABLE
from gait_phase_recordings import Bag, write_bag, write_events, write_recording
from gait_phase_recordings.bags.definitions import own_definitions
from gait_phase_sim import Scenario, parse_bouts, simulate
from support.commands import gait_phase, read_metrics
from support.stepped_graph import SteppedGraph

PEAK = "ankle_exo.peak_torque_nm"
RIG = f"/left/bridge: {{ros__parameters: {{mode: ankle_exo, {PEAK}: 5.0, ankle_exo.ramp_strides: 1.0}}}}"
NOTE = "feels <b>weak</b> é"
# The replay's clock starts at 1 s. Its bag begins after a first change, and the limit is 30 Nm.
BEGINS_S, RETUNED_S, SERVICE_S, RESET_S, TOPIC_S = 4.0, 11.0, 20.0, 21.0, 23.0
FIRST_RELEASE = ("gait/state", "gait/events", "command/joints", "/diagnostics", "/emergency_stop")


@pytest.fixture(scope="module")
def trial(tmp_path_factory):
    folder, walk = tmp_path_factory.mktemp("trial"), simulate(Scenario(parse_bouts("stand:1,walk:23")), 0)
    write_recording(folder / "walk.csv", {"left_shoe": walk.sensors["left_shoe"]})
    write_events(folder / "walk.csv", [event for event in walk.events if event.side == "left"])
    (folder / "rig.yaml").write_text(RIG)
    names = {"recording": "walk.csv", "params_file": "rig.yaml", "record": "trial"}
    graph = describe("replay", ["use_sim_time:=true", *(f"{key}:={folder / name}" for key, name in names.items())])
    with ExitStack() as cleanup:
        rclpy.init(args=[], signal_handler_options=SignalHandlerOptions.NO)
        cleanup.callback(rclpy.shutdown)
        probe = rclpy.create_node("probe", namespace="replay")
        cleanup.callback(probe.destroy_node)
        rig = SteppedGraph(graph, probe, cleanup.enter_context(pytest.MonkeyPatch.context()))
        cleanup.callback(rig.close)
        bridge = rig.node("left/bridge")

        def at(time_s):
            rig.run_until(lambda: bridge.get_clock().now().nanoseconds >= time_s * 1e9)

        def call(name):
            [service] = [each for each in bridge.services if each.srv_name.endswith(name)]
            assert service.callback(Trigger.Request(), Trigger.Response()).success

        def say(topic, message):
            publisher = probe.create_publisher(type(message), topic, RELIABLE)
            rig.run_until(publisher.get_subscription_count)
            publisher.publish(message)

        at(2)
        rig.stop("recorder")
        shutil.rmtree(folder / "trial")
        bridge.set_parameters([Parameter(PEAK, value=40.0)])
        at(BEGINS_S)
        rig.start("recorder")
        at(7)
        say("notes", String(data=NOTE))
        say("left/load", WrenchStamped())
        say("left/joint_states", JointState())
        at(RETUNED_S)
        results = bridge.set_parameters([Parameter(PEAK, value=999.0), Parameter(PEAK, value=10)])
        assert [result.successful for result in results] == [False, True]
        at(SERVICE_S)
        call("emergency_stop")
        at(RESET_S)
        call("reset")
        at(TOPIC_S)
        say("/emergency_stop", Bool(data=True))
        at(24)
        bridge.trigger_deactivate()
        rig.run_until(lambda: rig.node("replay").finished)
    return folder / "trial"


def evaluate(path, out, *options):
    ended = gait_phase("evaluate", path, "--out", out, *options)
    assert ended.status == 0, ended.err
    return read_metrics(out)["recordings"][path.name]


def copied(source, path, endings, change=lambda topic, message: message):
    bag = Bag(source)
    with write_bag(path, own_definitions()) as copy:
        for topic, received_ns, message in bag.messages([name for name in bag.topics if name.endswith(endings)]):
            if kept := change(topic, message):
                copy.write(topic, received_ns / 1e9, kept)
    return path


def log_of(recording):
    return [(mark["kind"], pytest.approx(mark["time_s"], abs=0.15)) for mark in recording["log"]]


def test_the_report_tells_what_was_done_and_what_the_device_did(trial, tmp_path):
    assert {"/replay/left/load", "/replay/left/joint_states"} <= set(Bag(trial).topics)
    recording = evaluate(trial, tmp_path)
    assert log_of(recording) == [
        ("activated", BEGINS_S),
        ("note", 7),
        ("settings", RETUNED_S),
        ("stop", SERVICE_S),
        ("reset", RESET_S),
        ("stop", TOPIC_S),
        ("deactivated", 24),
    ]
    assert [mark["text"] for mark in recording["log"][1:3]] == [NOTE, f"{PEAK} 40 → 10"]
    output = recording["commands"]["recorded"]["left"]
    assert [stop["reason"].split()[-1] for stop in output["stops"]] == ["service", "/emergency_stop"]
    strong, gentle = output["stretches"]
    assert (strong["settings"][PEAK], gentle["settings"][PEAK], gentle["changed"]) == (40, 10, [PEAK])
    assert strong["clipped_s"] > 0.2 and gentle["clipped_s"] == 0
    # The strides in which 40 Nm fades out must not set the peak that those of 10 Nm are held to.
    assert gentle["scorecard"]["steps_assisted"]["percent"] == 100
    warned = "\n".join(recording["warnings"])
    assert "stopped 2 times" in warned and "clipped by the limits" in warned and "clock" not in warned
    assert recording["reference"] == "events_file"
    assert recording["detectors"]["recorded"]["events"]["heel_strike"]["f1"] > 0.95
    page = (tmp_path / "report.html").read_text()
    assert "feels &lt;b&gt;weak" in page and "<b>weak" not in page


def test_a_bag_with_the_topics_of_the_first_release_gets_what_they_tell(trial, tmp_path):
    recording = evaluate(copied(trial, tmp_path / "old", FIRST_RELEASE), tmp_path)
    output = recording["commands"]["recorded"]["left"]
    assert output["sampled"] and output["clipping"]["count"] and not output["holds"][2:]
    assert [stop["start_s"] for stop in output["stops"]] == pytest.approx([SERVICE_S, TOPIC_S], abs=0.15)
    assert [stretch["start_s"] for stretch in output["stretches"]] == pytest.approx([BEGINS_S, RETUNED_S], abs=0.6)

    # As from `ros2 bag record`, of a few topics.
    bare = copied(trial, tmp_path / "bare", ("gait/state", "command/joints", "/emergency_stop", "/parameter_events"))
    recording = evaluate(bare, tmp_path)
    assert log_of(recording)[1:] == [("settings", RETUNED_S), ("stop", TOPIC_S)]
    assert recording["commands"]["recorded"]["left"]["stretches"][1]["settings"] == {PEAK: 10}
    assert "does not say why" in " ".join(recording["warnings"])


def test_commands_that_share_a_stamp_make_no_hold_of_their_own(trial, tmp_path):
    """In a fast replay the bridge may hold and recover between two steps of the clock."""
    bag = Bag(trial)
    with write_bag(tmp_path / "fast", own_definitions()) as copy:
        topics = [name for name in bag.topics if name.endswith(("gait/events", "joints", "status"))]
        for topic, received_ns, message in bag.messages(topics):
            if topic.endswith("joints") and message.header.stamp.sec == 15:
                copy.write(topic, received_ns / 1e9, replace(message, safe_state=True))
            copy.write(topic, received_ns / 1e9, message)
    assert "does not say why" not in " ".join(evaluate(tmp_path / "fast", tmp_path)["warnings"])


def test_a_bag_without_sensors_is_rehearsed_and_its_faults_are_named(trial, tmp_path):
    def spoil(topic, message):
        if topic.endswith("settings"):
            message.data = "[]"
        elif topic.endswith("source"):
            message.data = json.dumps(json.loads(message.data) | {"recording": "/gone/walk.csv"})
        elif topic.endswith("joints"):  # the bridge dies, and its guard stands in for a second
            message.safe_state |= message.header.stamp.sec == 15
            return message.header.stamp.sec not in (16, 17) and message
        return message

    bag = copied(trial, tmp_path / "bag", ("gait/leg", "events", "joints", "status", "settings", "source"), spoil)
    assert "replay of /gone/walk.csv, which is not there" in " ".join(evaluate(bag, tmp_path)["warnings"])
    shutil.copy(trial.with_name("walk.events.csv"), tmp_path / "bag.events.csv")
    (tmp_path / "fes.yaml").write_text("/**: {ros__parameters: {mode: fes}}")
    recording = evaluate(bag, tmp_path, "--params", tmp_path / "fes.yaml")
    [stretch] = recording["commands"]["rehearsed"]["left"]["stretches"]
    assert stretch["scorecard"]["swings_served"]["percent"] > 90
    warned = "\n".join(recording["warnings"])
    for text in ("settings is not JSON", "does not say why", "was recorded from 16.0 to 18.0 s"):
        assert text in warned

    # A shift that is given is the whole shift, as it always was.
    shifted = evaluate(bag, tmp_path, "--shift-events", 1)["detectors"]["recorded"]["events"]["toe_off"]
    assert abs(shifted["bias_ms"]) < 30 and shifted["matched"] > 15
