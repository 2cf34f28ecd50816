# Push-off assistance. Times are fractions of the stride from heel strike.
/**/bridge:
  ros__parameters:
    mode: ankle_exo
    actuator_delay_s: 0.0    # from a command to torque at the joint: measure it on your device
    ankle_exo:
      peak_torque_nm: 0.0    # a size; the command is negative. Start small. Above limits.max_torque_nm it is clipped
      peak_time: 0.529
      rise_time: 0.262       # so the torque starts at 0.267
      fall_time: 0.098       # and ends at 0.627
      swing_cutoff_s: 0.05   # no torque once swing has lasted this long
      flat_foot_share: 0.2   # no more until the heel rises
      follow: cycle          # or phase_variable; the times are then values of that
      activities: [walking]  # running needs an earlier peak
    limits:
      max_torque_nm: 30.0
      max_torque_rate_nm_per_s: 600.0
