import math
import time

import pytest
from diagnostic_msgs.msg import DiagnosticArray
from sensor_msgs.msg import Imu

from gait_phase_common.ros.qos import SENSOR_PUBLISHER
from gait_phase_common.ros.stamps import from_ns, to_ns
from gait_phase_estimator import Activity, Event, Phase
from gait_phase_estimator.nodes.leg import LegNode, ShankNode, ShoeNode, ThighNode
from gait_phase_msgs import msg
from support.walking import estimate, in_order, left, walker

START_NS = 1_800_000_000_000_000_000
SHORT = "stand:1,walk:7"


class Leg:
    """A real node in the probe's executor, fed over DDS."""

    def __init__(self, graph, kind=LegNode, thigh_topic="data_raw", **parameters):
        self.graph = graph
        arguments = ["--ros-args", *(item for name, value in parameters.items() for item in ("-p", f"{name}:={value}"))]
        self.node = kind(context=graph.context, namespace="right", cli_args=arguments)
        graph.executor.add_node(self.node)
        topics = {segment: f"/right/{segment}/imu/data_raw" for segment in ("shoe", "shank")}
        topics["thigh"] = f"/right/thigh/imu/{thigh_topic}"
        self.inputs = {
            segment: graph.node.create_publisher(Imu, topic, SENSOR_PUBLISHER) for segment, topic in topics.items()
        }
        self.states = graph.record(msg.GaitState, "/right/gait/state")
        self.diagnostics = graph.record(DiagnosticArray, "/diagnostics")

    def send(self, samples, stamped=True):
        self.graph.spin_until(lambda: all(self.inputs[segment].get_subscription_count() for segment, _ in samples[:2]))
        self.graph.spin_for(0.3)
        for segment, sample in samples:
            imu = Imu()
            imu.header.stamp = from_ns(stamped and START_NS + round(sample.time_s * 1e9))
            imu.angular_velocity.x, imu.angular_velocity.y, imu.angular_velocity.z = sample.gyro
            imu.linear_acceleration.x, imu.linear_acceleration.y, imu.linear_acceleration.z = sample.accel
            if sample.quat:
                imu.orientation.w, imu.orientation.x, imu.orientation.y, imu.orientation.z = sample.quat
            self.inputs[segment].publish(imu)
            for _ in range(5):
                self.graph.executor.spin_once(timeout_sec=0)
            if not stamped:
                time.sleep(0.005)

    def says(self, text):
        return any(text in status.message for array in self.diagnostics for status in array.status)


@pytest.fixture
def start(graph):
    legs = []
    yield lambda *arguments, **parameters: legs.append(Leg(graph, *arguments, **parameters)) or legs[-1]
    for leg in legs:
        leg.node.destroy_node()


def test_the_constants_of_the_messages_are_the_librarys():
    for words, prefix, messages in (
        (Phase, "PHASE", (msg.GaitState, msg.DiscretePhase)),
        (Activity, "ACTIVITY", (msg.GaitState,)),
        (Event, "EVENT", (msg.GaitEvent,)),
    ):
        assert all(getattr(message, f"{prefix}_{word.name}") == word for word in words for message in messages)


@pytest.mark.parametrize(("segment", "node"), [("shoe", ShoeNode), ("shank", ShankNode)])
def test_a_node_gives_the_librarys_answers_despite_bad_samples(graph, start, segment, node):
    sensors = left(walker(SHORT), segment)
    expected, samples = estimate(sensors), in_order(sensors)
    leg = start(node)
    kinds = {"events": msg.GaitEvent, "stride": msg.Stride, "speed": msg.GaitSpeed, "discrete_phase": msg.DiscretePhase}
    got = {name: graph.record(kind, f"/right/gait/{name}") for name, kind in kinds.items()}
    leg.send(
        [
            *samples[:400],
            samples[399],
            samples[380],
            (segment, samples[400][1]._replace(gyro=(math.nan,) * 3)),
            *samples[400:],
        ]
    )
    graph.spin_until(lambda: len(leg.states) == len(got["discrete_phase"]) == len(expected.states))
    graph.spin_until(
        lambda: (
            len(got["events"]) == len(expected.events)
            and len(got["speed"]) == len(got["stride"]) == len(expected.strides)
        )
    )
    assert [state.cycle for state in leg.states] == pytest.approx(expected.column("cycle"), abs=1e-4, nan_ok=True)
    assert [to_ns(state.header.stamp) - START_NS for state in leg.states] == [round(s.time_s * 1e9) for _, s in samples]
    assert [(to_ns(event.stamp) - START_NS) / 1e9 for event in got["events"]] == pytest.approx(
        [e.time_s for e in expected.events], abs=1e-5
    )
    assert [stride.length_m for stride in got["stride"]] == pytest.approx(
        [stride.length_m for stride in expected.strides]
    )
    assert {speed.source for speed in got["speed"]} == {getattr(msg.GaitSpeed, f"SOURCE_{segment.upper()}")}


def test_a_thigh_node_takes_the_devices_orientation_on_request(graph, start):
    leg = start(ThighNode, "data", use_orientation="true", **{"thigh.mounting": "xyz"})
    portrait = graph.record(msg.PhaseVariable, "/right/gait/phase_variable")
    samples = in_order(left(walker(SHORT), "thigh"))
    leg.send([(segment, sample._replace(gyro=(0.0, 0.0, 0.0))) for segment, sample in samples])
    graph.spin_until(lambda: len(portrait) == len(samples))
    angles_rad = [message.thigh_angle_rad for message in portrait]
    assert max(angles_rad) - min(angles_rad) == pytest.approx(0.7, abs=0.25)


def test_it_names_a_silent_topic_and_runs_on_the_other(graph, start):
    leg = start(sensors="[shoe, thigh]")
    leg.send(in_order(left(walker(SHORT), "thigh")))
    graph.spin_until(lambda: leg.says("waiting for sensor_msgs/Imu on /right/shoe/imu/data_raw"))
    assert any(state.activity == Activity.WALKING for state in leg.states)


def test_unstamped_messages_fall_back_to_their_arrival(graph, start):
    leg = start(ShoeNode)
    samples = in_order(left(walker(SHORT), "shoe"))[:100]
    while not leg.says("no stamps") and len(leg.states) < 2000:
        leg.send(samples, stamped=False)
    assert leg.says("no stamps")
    assert abs(to_ns(leg.states[-1].header.stamp) - time.time_ns()) < 30e9


@pytest.mark.parametrize(
    ("name", "value", "named"),
    [
        ("longest_gap_s", 7, "from 0.1 to 1 s"),
        ("detector", "svm", "rsvm-paper"),
        ("detectr", "rsvm", "did you mean 'detector'"),
    ],
)
def test_a_wrong_parameter_stops_start_up(graph, name, value, named):
    process = graph.start("gait_phase_estimator", **{name: value})
    assert process.wait(60) == 1
    assert name in process.log()
    assert named in process.log()
    assert "Traceback" not in process.log()
