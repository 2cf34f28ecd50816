# A vibration cue at a gait event.
/**/bridge:
  ros__parameters:
    mode: haptic
    haptic:
      event: heel_strike  # or heel_off, toe_off
      intensity: 1.0      # 0 to 1
      duration_s: 0.1
      activities: [walking, running]
