# A knee and ankle prosthesis that tracks unimpaired walking, paced by the thigh. It needs a thigh sensor.
/**/bridge:
  ros__parameters:
    mode: prosthesis_phase
    prosthesis_phase:
      joints: [knee, ankle]
      follow: phase_variable  # or cycle, which needs no thigh sensor but cannot hold a pause
      max_pause_s: 10.0       # a pause mid-stride holds the pose this long; then the leg stands
      body_mass_kg: 75.0      # scales the push-off
      default_speed_mps: 1.0  # until a speed is measured
      push_off_share: 0.5
      # A simulated wearer of 75 kg buckles often on the mode's softer defaults, and sometimes on these.
      knee_stiffness_nm_per_rad: 250.0
      knee_damping_nm_s_per_rad: 5.0
      ankle_stiffness_nm_per_rad: 250.0
      ankle_damping_nm_s_per_rad: 3.0
    limits:
      knee_range_rad: [0.0, 1.6]      # keep both inside the device's hard stops
      ankle_range_rad: [-0.6, 0.6]
