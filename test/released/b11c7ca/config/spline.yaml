# Your own periodic torque curves. Positive is hip flexion, knee flexion and dorsiflexion.
/**/bridge:
  ros__parameters:
    mode: spline
    spline:
      joints: [knee, ankle]
      follow: cycle  # or phase_variable
      # Write every number of a list with a decimal point: ROS refuses a list that mixes 0 and 0.5.
      knots: [0.0, 0.15, 0.3, 0.5, 0.62]   # the curve closes by itself, and never overshoots a value
      knee_nm: [0.0, 0.0, 0.0, 0.0, 0.0]   # [0.0, -5.0, 0.0, 0.0, 0.0] would support the knee in early stance
      ankle_nm: [0.0, 0.0, 0.0, 0.0, 0.0]  # [0.0, 0.0, 0.0, -10.0, 0.0] would assist push-off
