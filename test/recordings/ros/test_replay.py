import time

import numpy as np
import pytest
from rclpy.parameter import Parameter
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import Imu

from gait_phase_common.errors import InputError
from gait_phase_common.ros.stamps import to_ns
from gait_phase_recordings import write_recording
from imu_drivers.replay import ReplayNode

TOPIC = "/left/shoe/imu/data_raw"


@pytest.fixture
def replay(graph, tmp_path):
    nodes = []

    def start(walk, **parameters):
        write_recording(tmp_path / "walk.csv", walk)
        values = {"recording": str(tmp_path / "walk.csv"), "wait_for_subscribers_s": 60} | parameters
        overrides = [Parameter(name, value=value) for name, value in values.items()]
        nodes.append(ReplayNode(context=graph.context, parameter_overrides=overrides))
        graph.executor.add_node(nodes[-1])
        return nodes[-1]

    yield start
    for node in nodes:
        graph.executor.remove_node(node)
        node.destroy_node()


def stamps_ns(messages):
    return np.array([to_ns(message.header.stamp) for message in messages])


def test_the_executable_plays_a_whole_bag_in_real_time_and_exits(graph, make_walk, tmp_path):
    walk = make_walk(1, ["body"], quat=True)
    write_recording(tmp_path / "walk", walk)
    raw, oriented = (graph.record(Imu, f"/lab/right/thigh/imu/{name}") for name in ("data_raw", "data"))
    started_ns = time.time_ns()
    process = graph.start(
        "imu_drivers.replay", namespace="/lab", recording="walk", map="[body=right_thigh]", wait_for_subscribers_s=60
    )
    graph.spin_until(lambda: len(raw) == len(oriented) == 100)
    assert started_ns < stamps_ns(raw)[0] < stamps_ns(raw)[-1] < time.time_ns()
    assert set(np.diff(stamps_ns(raw))) == {10_000_000}
    assert [message.angular_velocity.y for message in raw] == walk["body"].gyro[:, 1].tolist()
    assert [message.orientation.w for message in oriented] == walk["body"].quat[:, 0].tolist()
    assert raw[0].orientation_covariance[0] == -1
    assert process.wait(60) == 0


def test_a_fast_loop_keeps_the_spacing_and_goes_on_after_a_gap(graph, make_walk, replay):
    node = replay(make_walk(0.5), rate=5, loop=True)
    graph.spin_for(0.8)
    received = graph.record(Imu, TOPIC)
    graph.spin_until(lambda: len(received) >= 110)
    assert np.diff(stamps_ns(received[:101])).tolist() == ([10_000_000] * 49 + [1_000_000_000]) * 2
    assert [message.angular_velocity for message in received[:50]] == [m.angular_velocity for m in received[50:100]]
    assert not node.finished


@pytest.mark.parametrize("rate", [1, 4])
def test_the_clock_is_slow_and_never_behind_the_stamps(rate, graph, make_walk, replay, monkeypatch):
    received, sent = graph.record(Imu, TOPIC), []
    node = replay(make_walk(1), rate=rate, publish_clock=True)
    # Two topics may arrive in either order, so the order is taken where they are sent.
    for publisher in node.publishers:
        if publisher.msg_type in (Imu, Clock):

            def publish(message, send=publisher.publish):
                is_clock = isinstance(message, Clock)
                sent.append((is_clock, to_ns(message.clock if is_clock else message.header.stamp), time.monotonic()))
                send(message)

            monkeypatch.setattr(publisher, "publish", publish)
    graph.spin_until(lambda: node.finished and len(received) == 100)
    clock_ns = 0
    for is_clock, time_ns, _ in sent:
        assert time_ns >= clock_ns if is_clock else time_ns <= clock_ns
        clock_ns = max(clock_ns, time_ns)
    assert sum(is_clock for is_clock, _, _ in sent) <= 3 + (sent[-1][2] - sent[0][2]) * min(50 * rate, 100)
    assert stamps_ns(received)[0] == node.stamp_offset_ns > 0


def test_leaps_of_the_recorded_clock_are_passed_on_and_not_waited_out(graph, make_walk, replay):
    walk, received = make_walk(0.6), graph.record(Imu, TOPIC)
    time_s = walk["left_shoe"].time_s
    time_s[20:40] += 86_400
    time_s[50] = np.nan
    node = replay(walk)
    graph.spin_until(lambda: node.finished and len(received) == 59)
    np.testing.assert_allclose((stamps_ns(received) - node.stamp_offset_ns) / 1e9, np.delete(time_s, 50), atol=1e-9)


def test_without_a_subscriber_it_starts_after_the_wait(graph, make_walk, replay):
    node = replay(make_walk(0.1), wait_for_subscribers_s=0.2)
    graph.spin_until(lambda: node.finished)
    assert node.stamp_offset_ns == pytest.approx(time.time_ns(), abs=60e9)


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [
        ({"rate": 0}, "'rate'.*0.01 to 100"),
        ({"recording": ""}, "'recording'"),
        ({"recording": "gone.csv"}, "gone.csv"),
        ({"gyro_unit": "furlongs"}, "'gyro_unit' is 'furlongs'"),
    ],
)
def test_a_wrong_parameter_stops_start_up(parameters, cause, make_walk, replay):
    with pytest.raises(InputError, match=cause):
        replay(make_walk(0.1), **parameters)


def test_a_bad_line_late_in_the_file_ends_the_executable_with_one_line(graph, make_walk, tmp_path):
    write_recording(tmp_path / "walk.csv", make_walk(7))
    with (tmp_path / "walk.csv").open("a") as file:
        file.write("7,x,0,0,0,0,9.8\n")
    process = graph.start("imu_drivers.replay", recording="walk.csv", rate=50, wait_for_subscribers_s=0)
    assert process.wait(60) == 1
    assert "error: walk.csv: line 702" in process.log() and "Traceback" not in process.log()
