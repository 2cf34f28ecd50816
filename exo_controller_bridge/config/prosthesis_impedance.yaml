# A knee and ankle prosthesis as a spring and a damper that change with the state.
# These values suit a simulated wearer of 75 kg, who buckles on the mode's defaults. They are no fitting for a person.
/**/bridge:
  ros__parameters:
    mode: prosthesis_impedance
    prosthesis_impedance:
      joints: [knee, ankle]
      # Early stance, late stance, early swing, late swing. Positive is knee flexion and dorsiflexion.
      knee_position_rad: [0.1, 0.45, 1.05, 0.05]
      knee_stiffness_nm_per_rad: [300.0, 150.0, 48.0, 48.0]
      knee_damping_nm_s_per_rad: [8.0, 2.0, 1.5, 3.5]
      ankle_position_rad: [-0.05, -0.1, 0.15, 0.05]
      ankle_stiffness_nm_per_rad: [250.0, 200.0, 60.0, 60.0]
      ankle_damping_nm_s_per_rad: [3.0, 2.0, 2.0, 2.0]
      flexion_share: 0.35  # of the swing; the knee then extends
