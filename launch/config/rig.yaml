# A whole rig: two shoes, two thighs, and drop-foot stimulation on the left leg.
#   ros2 launch gait_phase_bringup live.launch.py params_file:=rig.yaml
# Delete the section of a sensor that you do not have; one on a shank is /left/shank_driver.
# For another driver's sensor, give device: topic, and its sensor_msgs/Imu topic as the port.
# The names hold in any namespace.

# Ports in /dev/serial/by-id survive a replug; numbered ones can trade left for right.
/left/shoe_driver:
  ros__parameters:
    device: witmotion
    port: /dev/serial/by-id/LEFT_SHOE
    rate_hz: 100
/right/shoe_driver:
  ros__parameters:
    device: witmotion
    port: /dev/serial/by-id/RIGHT_SHOE
    rate_hz: 100
/left/thigh_driver:
  ros__parameters:
    device: microstrain
    port: /dev/serial/by-id/LEFT_THIGH
    rate_hz: 100
/right/thigh_driver:
  ros__parameters:
    device: microstrain
    port: /dev/serial/by-id/RIGHT_THIGH
    rate_hz: 100

# Found in the first strides, during which the bridge holds its output.
# State them, or give a `calibration`, to be served from the first step.
/*/leg_estimator:
  ros__parameters:
    shoe.mounting: auto
    shank.mounting: auto
    thigh.mounting: auto

# A leg has a bridge if it has a mode. Each mode's own file is in exo_controller_bridge/config.
# It starts inactive: gait-phase-bridge activate /left/bridge
/left/bridge:
  ros__parameters:
    mode: fes
    fes:
      channels: [1]
      start: [heel_off]
      stop: [heel_strike]
