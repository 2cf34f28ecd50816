"""The driver node in its own process, between a real pseudo-terminal and real DDS."""

import random
import signal
import threading
import time

import numpy as np
import pytest
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from rclpy.parameter import Parameter
from rclpy.qos import DurabilityPolicy, QoSProfile
from sensor_msgs.msg import Imu

from gait_phase_common.ros.stamps import to_ns
from imu_drivers.devices.mip import MipDecoder
from imu_drivers.node import ImuNode
from imu_drivers.publishing import ImuPublisher, Noise
from imu_drivers.reading import Reading
from support.imu_emulators import EmulatedMicroStrain
from support.imu_wire import G, mip_sample, swaying
from support.shared import shared_path


def status_of(reports, name):
    """The newest status of one sensor, or an empty one."""
    statuses = [status for report in reports for status in report.status if status.name == name]
    return statuses[-1] if statuses else DiagnosticStatus()


def values_of(status):
    return {pair.key: pair.value for pair in status.values}


def test_the_microstrain_capture_at_its_own_pace_in_uneven_pieces_after_noise(graph, terminal):
    capture, generator = shared_path("samples/captures/microstrain_mip_data.bin").read_bytes(), random.Random(5)
    pieces, at = [(0.0, generator.randbytes(500) + b"\x75\x65\x80\xf0")], 0
    counter, samples = MipDecoder(), 0
    while piece := capture[at : (at := at + generator.randrange(1, 700))]:
        samples += len(counter.feed(piece))
        pieces.append((samples * 0.008, piece))
    raw, reports = graph.record(Imu, "/shoe/imu/data_raw"), graph.record(DiagnosticArray, "/diagnostics")
    graph.start("imu_drivers", device="microstrain", port=terminal.path, configure=False)
    graph.spin_until(lambda: len(reports) >= 2 and graph.node.count_publishers("/shoe/imu/data_raw"))
    started_ns = time.time_ns()
    threading.Thread(target=terminal.play, args=[pieces], daemon=True).start()
    graph.spin_until(lambda: len(raw) == 4473, timeout_s=120)

    stamps_ns = np.array([to_ns(message.header.stamp) for message in raw])
    assert np.diff(stamps_ns) == pytest.approx(8e6, abs=1e6)
    assert stamps_ns[-1] - started_ns == pytest.approx(35.776e9, abs=0.2e9)
    assert raw[0].linear_acceleration.z == pytest.approx(0.98564 * G)
    values = values_of(status_of(reports, "/imu_driver: shoe"))
    assert (values["lost"], values["clipped"], values["frozen"]) == ("0", "0", "False")
    assert float(values["rate_hz"]) == pytest.approx(125, rel=0.05)
    assert terminal.read() == b""


def test_messages_reach_any_subscriber_and_an_interrupt_leaves_the_sensor_idle(graph, terminal):
    raw = graph.record(Imu, "/left/thigh/imu/data_raw", reliable=False)
    oriented = graph.record(Imu, "/left/thigh/imu/data", reliable=True)
    latched = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
    graph.node.create_subscription(Imu, "/left/thigh/imu/data_raw", print, latched)
    settings = {"segment": "thigh", "angular_velocity_stddev": 0.1, "orientation_stddev": 0.2}
    with EmulatedMicroStrain(terminal) as device:
        process = graph.start("imu_drivers", namespace="/left", device="microstrain", port=terminal.path, **settings)
        graph.spin_until(lambda: raw and oriented and "incompatible QoS" in process.log())
        process.send_signal(signal.SIGINT)
        graph.spin_until(lambda: process.poll() is not None and not device.streaming)
    assert process.returncode == 0
    assert raw[0].header.frame_id == "left_thigh_imu"
    assert raw[0].orientation_covariance[0] == -1
    assert raw[0].angular_velocity_covariance == pytest.approx(0.01 * np.eye(3).ravel())
    assert oriented[0].orientation_covariance == pytest.approx(0.04 * np.eye(3).ravel())
    assert (oriented[0].orientation.z, oriented[0].angular_velocity.z) == pytest.approx((0.5**0.5, -0.3))


def test_in_one_process_a_silent_sensor_is_named_while_the_other_runs(graph, terminal, tmp_path):
    reports, nodes = graph.record(DiagnosticArray, "/diagnostics"), []
    for side, device, port in [("left", "microstrain", terminal.path), ("right", "serial_csv", str(tmp_path / "none"))]:
        settings = {"device": device, "port": port, "configure": False, "frame_id": "foot"}
        overrides = [Parameter(name, value=value) for name, value in settings.items()]
        nodes.append(ImuNode(context=graph.context, namespace=side, parameter_overrides=overrides))
        graph.executor.add_node(nodes[-1])
    raw, sent = graph.record(Imu, "/left/shoe/imu/data_raw"), []

    def both_are_reported():
        sent.append(mip_sample(*swaying(0), len(sent) / 25))
        terminal.write(sent[-1])
        left, right = (status_of(reports, f"/{side}/imu_driver: shoe") for side in ("left", "right"))
        return raw and values_of(left).get("frozen") == "True" and "/right/shoe/imu/data_raw" in right.message

    try:
        graph.spin_until(both_are_reported)
        assert raw[0].header.frame_id == "foot"
        assert status_of(reports, "/right/imu_driver: shoe").level == DiagnosticStatus.ERROR
        assert graph.node.count_publishers("/right/shoe/imu/data") == 0
    finally:
        for node in nodes:
            graph.executor.remove_node(node)
            node.destroy_node()


def test_a_gyro_that_measured_nothing_is_marked_absent(graph):
    raw = graph.record(Imu, "/body/imu/data_raw")
    publisher = ImuPublisher(graph.node, "body", "", False, Noise(gyro_radps=0.5))
    graph.spin_until(publisher.has_subscriber)
    publisher.publish([(1, Reading((np.nan,) * 3, (0.0, 0.0, G))), (2, Reading((0.0,) * 3, (0.0, 0.0, G)))])
    graph.spin_until(lambda: len(raw) == 2)
    assert [message.angular_velocity_covariance[0] for message in raw] == [-1, 0.25]


def test_a_wrong_parameter_ends_the_node_with_one_line(graph):
    process = graph.start("imu_drivers", device="microstrian", port="none")
    assert process.wait(60) == 1
    assert "one of" in process.log()
    assert "Traceback" not in process.log()
