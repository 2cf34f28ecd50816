# Drop-foot stimulation. The command is 0 to 1 of the current that the clinician set on the stimulator.
/**/bridge:
  ros__parameters:
    mode: fes
    fes:
      # Each list has one value for all channels, or one for each.
      channels: [1]
      start: [heel_off]  # or toe off, when no heel off came
      stop: [heel_strike]
      intensity: [1.0]
      # These scale with the stride until you set one of them.
      # ramp_up_s: [0.1]
      # extension_s: [0.1]  # after heel strike, so that the foot does not slap down
      # ramp_down_s: [0.1]
      timeout_s: [2.5]    # when no heel strike comes
      # To add a calf channel on a window of the cycle:
      #   channels: [1, 2]
      #   start: [heel_off, window]
      #   window_start: [0.3]
      #   window_end: [0.5]
    # To drive a RehaStim2. The bridge must then be activated by hand.
    # rehastim2:
    #   port: /dev/ttyUSB0
    #   current_ma: [0]  # for a clinician to set
    #   pulse_width_us: [300]
    #   frequency_hz: 40.0
