"""The shoe's application, built against the real rcl, talking over DDS to the Python nodes."""

import itertools
import os
import signal
import subprocess
import sys
import time

import numpy as np
import pytest
from diagnostic_msgs.msg import DiagnosticArray
from rclpy.serialization import serialize_message
from sensor_msgs.msg import Imu

from gait_phase_common.ros.stamps import to_ns
from gait_phase_estimator.shoe.rsvm import RsvmDetector
from gait_phase_msgs.msg import DiscretePhase, GaitEvent, ShoeSample, StimulationCommand
from gait_phase_recordings import write_recording
from support.firmware import (
    FIRMWARE,
    RAD_PER_S_PER_COUNT,
    SAMPLE_RATE_HZ,
    counts_text,
    python_detections,
    run,
    to_counts,
)

_legs = itertools.count()


class HostShoe:
    """The application's process, and the file that stands for its agent."""

    def __init__(self, executable, folder, counts):
        self.namespace = f"/shoe_{next(_legs)}/left"
        self._executable, self._folder, self._process = executable, folder, None
        self._agent = folder / "agent"
        (folder / "counts").write_text(counts_text(counts))

    def start(self):
        # The middleware is not built with the sanitizer, and frees some objects by another type than it made them.
        environment = {"SHOE_AGENT_FILE": str(self._agent), "ASAN_OPTIONS": "new_delete_type_mismatch=0"}
        with (self._folder / "shoe.log").open("w") as log:
            command = [self._executable, self._folder / "counts", self.namespace]
            self._process = subprocess.Popen(command, stderr=log, env=os.environ | environment)

    def log(self):
        return (self._folder / "shoe.log").read_text()

    def start_agent(self, ahead_s=0.0):
        (self._folder / "new_agent").write_text(str(ahead_s))
        (self._folder / "new_agent").replace(self._agent)

    def stop_agent(self):
        self._agent.unlink()

    def stop(self):
        if self._process:
            self._process.send_signal(signal.SIGINT)
            try:
                assert self._process.wait(60) == 0, self.log()
            finally:
                self._process.kill()


@pytest.fixture
def shoe(program, tmp_path, walk):
    shoe = HostShoe(program("shoe"), tmp_path, np.tile(to_counts(walk), (3, 1)))
    yield shoe
    shoe.stop()


def test_from_the_sensor_to_a_stimulation_command(graph, shoe, walk):
    leg = shoe.namespace
    graph.start("imu_drivers", namespace=leg, device="esp32")
    graph.start("gait_phase_estimator", namespace=leg, publish_phases=False, **{"shoe.mounting": "xyz"})
    graph.start("exo_controller_bridge", namespace=leg, mode="fes", autostart=True)
    samples = graph.record(ShoeSample, f"{leg}/shoe/samples", reliable=False)
    phases = graph.record(DiscretePhase, f"{leg}/gait/discrete_phase", reliable=False)
    events = graph.record(GaitEvent, f"{leg}/gait/events")
    imus = graph.record(Imu, f"{leg}/shoe/imu/data_raw")
    commands = graph.record(StimulationCommand, f"{leg}/command/stimulation")
    graph.spin_until(lambda: commands and graph.node.count_subscribers(f"{leg}/shoe/imu/data_raw") == 2)
    shoe.start_agent()
    shoe.start()
    # Discovery can join the shoe to the probe seconds after joining it to the driver.
    graph.spin_until(lambda: samples and phases and imus)
    for earlier in (phases, events, imus):
        earlier.clear()
    graph.spin_until(lambda: len(events) >= 9 and any(max(command.intensity) > 0 for command in commands))
    assert graph.node.count_publishers(f"{leg}/gait/events") == 1

    row_at = {to_ns(sample.stamp): sample.sequence - 1 for sample in samples if sample.sequence <= len(walk.time_s)}
    expected = python_detections(RsvmDetector(), walk.time_s, to_counts(walk)[:, :3] * RAD_PER_S_PER_COUNT)

    def with_rows(messages, stamp_of):
        pairs = [(message, row_at[ns]) for message in messages if (ns := to_ns(stamp_of(message))) in row_at]
        assert len(pairs) > len(messages) / 2
        return pairs

    assert (
        np.mean([one.phase == expected["phase"][row] for one, row in with_rows(phases, lambda one: one.stamp)]) > 0.99
    )
    for event, row in with_rows(events, lambda one: one.detected_stamp):
        age_s = (to_ns(event.detected_stamp) - to_ns(event.stamp)) / 1e9
        assert (event.event, age_s) == (expected["event"][row], pytest.approx(expected["event_age_s"][row], abs=1e-4))
    for imu, row in with_rows(imus, lambda one: one.header.stamp):
        gyro, accel = imu.angular_velocity, imu.linear_acceleration
        assert [gyro.x, gyro.y, gyro.z] == pytest.approx(walk.gyro[row], abs=0.001)
        assert [accel.x, accel.y, accel.z] == pytest.approx(walk.accel[row], abs=0.003)

    shoe.stop_agent()
    graph.spin_until(lambda: "lost the agent" in shoe.log())
    commands.clear()
    graph.spin_until(lambda: commands and commands[-1].safe_state and not any(commands[-1].intensity))


def test_it_cues_without_an_agent_and_rejoins_one_whose_clock_went_back(graph, shoe):
    topic = f"{shoe.namespace}/shoe/samples"
    samples = graph.record(ShoeSample, topic, reliable=False)
    shoe.start()
    graph.spin_until(lambda: "haptic on" in shoe.log())
    assert not graph.node.count_publishers(topic)

    shoe.start_agent(ahead_s=1000)
    graph.spin_until(lambda: len(samples) > 20)
    assert to_ns(samples[-1].stamp) / 1e9 - time.time() == pytest.approx(1000, abs=10)

    shoe.stop_agent()
    graph.spin_until(lambda: "haptic on" in shoe.log().partition("lost the agent")[2])
    graph.spin_until(lambda: not graph.node.count_publishers(topic))
    before = len(samples)
    shoe.start_agent(ahead_s=0)

    def steps_s():
        return np.diff([to_ns(sample.stamp) for sample in samples]) / np.diff([s.sequence for s in samples]) / 1e9

    graph.spin_until(lambda: len(samples) > before + 20 and steps_s()[-1] < 0.9901 / SAMPLE_RATE_HZ)
    assert steps_s().min() > 0.989 / SAMPLE_RATE_HZ
    assert shoe.log().count("connected to the agent") == 2


def test_the_driver_names_a_silent_topic_and_reports_losses_and_a_second_shoe(graph):
    graph.start("imu_drivers", namespace="/lossy", device="esp32")
    diagnostics = graph.record(DiagnosticArray, "/diagnostics")

    def wait_for(words):
        def statuses():
            return [status for array in diagnostics for status in array.status if words in status.message]

        graph.spin_until(statuses)
        return {item.key: item.value for item in statuses()[0].values}

    wait_for("/lossy/shoe/samples: no samples")
    publisher, numbers = graph.node.create_publisher(ShoeSample, "/lossy/shoe/samples", 10), itertools.count(0, 2)

    def send_every_other_sample():
        number, stamp = next(numbers), graph.node.get_clock().now().to_msg()
        publisher.publish(ShoeSample(stamp=stamp, sequence=number, gyro=[number % 7, 0, 0], accel=[0, 0, 2049]))

    graph.node.create_timer(2 / SAMPLE_RATE_HZ, send_every_other_sample)
    assert int(wait_for("being lost")["lost"]) > 0
    graph.node.create_publisher(ShoeSample, "/lossy/shoe/samples", 10)
    wait_for("several publishers")


def test_the_messages_fit_a_115200_baud_line():
    def framed_bytes(message):
        encapsulation, xrce_headers, serial_frame = 4, 12, 7
        return len(serialize_message(message)) - encapsulation + xrce_headers + serial_frame

    a_second = SAMPLE_RATE_HZ * (framed_bytes(ShoeSample()) + framed_bytes(DiscretePhase()))
    assert 10 * (a_second + 6 * framed_bytes(GaitEvent())) < 0.75 * 115_200


def test_a_recording_becomes_the_sensors_counts(tmp_path, walk):
    write_recording(tmp_path / "walk.csv", {"right_shoe": walk})
    printed = run([sys.executable, FIRMWARE / "host/counts.py", tmp_path / "walk.csv", "right_shoe"], b"")
    counts = np.loadtxt(printed.decode().splitlines())
    assert len(counts) >= len(walk.time_s) - 1
    np.testing.assert_allclose(counts, to_counts(walk)[: len(counts)], atol=2)


def test_a_step_of_the_set_up_that_fails_is_named_with_its_code(graph, shoe):
    shoe.namespace = "/no such leg"
    shoe.start_agent()
    shoe.start()
    graph.spin_until(lambda: "cannot set up the node: rcl error 202" in shoe.log())
