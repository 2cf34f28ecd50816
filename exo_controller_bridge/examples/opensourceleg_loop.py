"""An Open-Source Leg in a lab's own 200 Hz loop, with no ROS. It has never run on hardware."""

import time

from opensourceleg.actuators.base import CONTROL_MODES

from exo_controller_bridge import Controller
from gait_phase_estimator import ImuSample, LegEstimator, LegParameters, SensorParameters


def run(actuators, read_shank, body_mass_kg, seconds):
    """`actuators` are started and homed, by joint. `read_shank` gives gyro in rad/s and accel in m/s²."""
    leg = LegEstimator("left", LegParameters(shank=SensorParameters(mounting="xyz")))
    controller = Controller({"mode": "prosthesis", "prosthesis.body_mass_kg": body_mass_kg})
    for actuator in actuators.values():
        actuator.set_control_mode(CONTROL_MODES.IMPEDANCE)
    controller.activate()
    gains, start_s = {}, time.monotonic()
    while (now_s := time.monotonic() - start_s) < seconds + 2:
        if now_s > seconds:
            controller.deactivate()  # the leg is left standing
        controller.observe(leg.update("shank", ImuSample(now_s, *read_shank())), now_s)
        for actuator in actuators.values():
            actuator.update()
        controller.observe_device(now_s, {joint: each.output_position for joint, each in actuators.items()})
        for joint, (_, position_rad, stiffness, damping) in controller.command(now_s).values.items():
            if gains.get(joint) != (wanted := (round(stiffness, -1), round(damping))):  # new gains take 5 ms
                actuators[joint].set_output_impedance(*wanted)
                gains[joint] = wanted
            actuators[joint].set_output_position(position_rad)
        time.sleep(0.005 - (time.monotonic() - start_s) % 0.005)


if __name__ == "__main__":
    import my_leg  # yours: `actuators` as in docs/outputs.md, and `read_shank`

    run(my_leg.actuators(), my_leg.read_shank, body_mass_kg=75.0, seconds=60)
