# A knee and ankle prosthesis as a spring and a damper that change with the state.
# These values are a starting point from opensourceleg's walking example, not a fitting for anyone.
/**/bridge:
  ros__parameters:
    mode: prosthesis_impedance
    prosthesis_impedance:
      joints: [knee, ankle]
      # Early stance, late stance, early swing, late swing. Positive is knee flexion and dorsiflexion.
      knee_position_rad: [0.087, 0.14, 1.047, 0.087]
      knee_stiffness_nm_per_rad: [99.372, 99.372, 39.749, 15.899]
      knee_damping_nm_s_per_rad: [3.18, 1.272, 0.063, 3.816]
      ankle_position_rad: [-0.035, -0.349, 0.436, 0.262]
      ankle_stiffness_nm_per_rad: [19.874, 79.498, 7.949, 7.949]
      ankle_damping_nm_s_per_rad: [0.0, 0.063, 0.0, 0.0]
      flexion_share: 0.35  # of the swing; the knee then extends
