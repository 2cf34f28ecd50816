"""IMU-Net inside the estimator's node, over real DDS."""

import signal

from sensor_msgs.msg import Imu

from gait_phase_common.ros.stamps import NS_PER_S, from_ns, to_ns
from gait_phase_estimator.shoe.imu_net.settling import SETTLING_S
from gait_phase_msgs.msg import GaitEvent, GaitState
from gait_phase_sim import Scenario, parse_bouts, simulate

START_S = 1000


def test_a_slow_shoe_gives_phases_now_and_events_later_and_the_node_stops_cleanly(graph):
    simulation = simulate(Scenario(parse_bouts("stand:1,walk:60"), 20), seed=3)
    process = graph.start("gait_phase_estimator", namespace="/imu_net/left", detector="imu-net")
    states = graph.record(GaitState, "/imu_net/left/gait/state")
    events = graph.record(GaitEvent, "/imu_net/left/gait/events")
    shoe = graph.node.create_publisher(Imu, "/imu_net/left/shoe/imu/data_raw", 100)
    graph.spin_until(shoe.get_subscription_count)

    for time_s, gyro, accel, _ in simulation.sensors["left_shoe"].samples():
        message = Imu()
        message.header.stamp = from_ns(round((START_S + time_s) * NS_PER_S))
        for vector, values in ((message.angular_velocity, gyro), (message.linear_acceleration, accel)):
            vector.x, vector.y, vector.z = values
        shoe.publish(message)
        graph.spin_for(0.025)
        if len(events) >= 8:
            break

    assert len(events) >= 8
    assert {state.phase for state in states} == {GaitState.PHASE_UNKNOWN, GaitState.PHASE_STANCE, GaitState.PHASE_SWING}
    for event in events:
        happened_s, detected_s = (to_ns(stamp) / NS_PER_S - START_S for stamp in (event.stamp, event.detected_stamp))
        truth_s = [true.time_s for true in simulation.events if (true.side, true.event) == ("left", event.event)]
        assert min(abs(happened_s - true_s) for true_s in truth_s) < 0.06
        assert detected_s - happened_s >= SETTLING_S
    process.send_signal(signal.SIGINT)
    assert process.wait(30) == 0, process.log()
