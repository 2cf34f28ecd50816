"""The signature node, in its own process."""

import math
import signal

import pytest
from diagnostic_msgs.msg import DiagnosticArray
from sensor_msgs.msg import Imu

from gait_phase_common.ros.qos import SENSOR_PUBLISHER
from gait_phase_common.ros.stamps import from_ns, to_ns
from gait_phase_estimator.signature import SignatureParameters, find_signatures
from gait_phase_estimator.signature.document import signature_json
from gait_phase_msgs.msg import GaitSignature

NODE = "gait_phase_estimator.nodes.signature"
EPOCH_S = 1_700_000_000


def connect(graph, namespace, **parameters):
    process = graph.start(NODE, namespace=namespace, sensor="body", **parameters)
    received = graph.record(GaitSignature, f"{namespace}/gait/signature")
    publisher = graph.node.create_publisher(Imu, f"{namespace}/body/imu/data_raw", SENSOR_PUBLISHER)
    diagnostics = graph.record(DiagnosticArray, "/diagnostics")

    def says(words):
        return any(namespace in each.name and words in each.message for array in diagnostics for each in array.status)

    graph.spin_until(lambda: publisher.get_subscription_count() and says(f"waiting for {namespace}/body/imu/data_raw"))

    def send(series, scale=1.0):
        for number, (time_s, accel) in enumerate(zip(series.time_s, scale * series.accel, strict=True)):
            message = Imu()
            message.header.stamp = from_ns(round((EPOCH_S + time_s) * 1e9))
            message.linear_acceleration.x, message.linear_acceleration.y, message.linear_acceleration.z = accel.tolist()
            publisher.publish(message)
            if number % 10 == 0:
                graph.spin_for(0.01)

    return process, send, received, says


def test_a_signature_a_bout_with_its_likeness_to_an_earlier_visit(graph, trunk, tmp_path):
    earlier = find_signatures(trunk((20, 1.1, 2.5), seed=5)[0])
    (tmp_path / "signature.json").write_text(signature_json("earlier", {"body": earlier}, SignatureParameters(), []))
    _, send, received, _ = connect(graph, "/visit", reference=tmp_path)
    send(trunk((15, 1.1, 2.5), (4, 1, 0), (12, 0.72, 7), rate_hz=25)[0])
    graph.spin_until(lambda: len(received) == 2)  # the silence ends the second
    for message, stride_s in zip(received, (1.1, 0.72), strict=True):
        length_s = (to_ns(message.header.stamp) - to_ns(message.start_stamp)) / 1e9
        assert sum(message.cycle_durations_s) == pytest.approx(length_s, abs=1e-4)
        assert length_s / len(message.cycle_durations_s) == pytest.approx(stride_s, rel=0.03)
        assert message.tuned_variance_m2ps4 < message.initial_variance_m2ps4
    assert received[0].start_stamp.sec - EPOCH_S in (0, 1, 2)
    assert received[0].reference_correlation > 0.98


def test_the_bout_in_progress_is_published_on_shutdown(graph, trunk):
    process, send, received, says = connect(graph, "/ending", silence_s=600)
    send(trunk((15, 1.1, 2.5), rate_hz=25)[0])
    graph.spin_until(lambda: says("receiving"))
    assert not received
    process.send_signal(signal.SIGINT)
    graph.spin_until(lambda: received)
    assert math.isnan(received[0].reference_correlation) and process.wait(30) == 0


def test_wrong_units_are_reported_and_the_node_goes_on(graph, trunk):
    _, send, received, says = connect(graph, "/units")
    series, _ = trunk((12, 1.1, 2.5), rate_hz=25)
    send(series, scale=1 / 9.81)
    graph.spin_until(lambda: says("for gravity"))
    send(series)
    graph.spin_until(lambda: received)


def test_a_missing_model_ends_the_node_with_one_line(graph):
    process = graph.start(NODE, model="absent.npz")
    assert process.wait(60) == 1
    assert "absent.npz" in process.log() and "Traceback" not in process.log()
