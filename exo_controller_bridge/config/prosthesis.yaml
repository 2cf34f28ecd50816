# The recommended mode for a knee and ankle prosthesis. It needs a shoe or shank sensor, and a thigh sensor for a chair.
/**/bridge:
  ros__parameters:
    mode: prosthesis
    prosthesis:
      body_mass_kg: 75.0
      joints: [knee, ankle]
      push_off_share: 1.0     # start lower for a new wearer
      swing_flexion_rad: 1.1
    limits:
      knee_range_rad: [0.0, 1.6]  # of the equilibrium; the device needs hard stops of its own
      ankle_range_rad: [-0.6, 0.6]
