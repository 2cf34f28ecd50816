# Hip assistance: an extension bump and a flexion bump. Times are fractions of the stride from heel strike.
/**/bridge:
  ros__parameters:
    mode: hip_exo
    actuator_delay_s: 0.0         # from a command to torque at the joint: measure it on your device
    hip_exo:
      extension_torque_nm: 0.0    # a size; the command is negative
      extension_peak_time: 0.102
      extension_rise_time: 0.164  # so it starts at 0.938, before heel strike
      extension_fall_time: 0.216
      flexion_torque_nm: 0.0      # a size; the command is positive
      flexion_peak_time: 0.659
      flexion_rise_time: 0.325
      flexion_fall_time: 0.247
      follow: cycle               # or phase_variable; the times are then values of that
