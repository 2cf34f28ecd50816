# Hip assistance from both thighs, with no phase. Run a bridge on each leg, and state or calibrate both mountings.
/**/bridge:
  ros__parameters:
    mode: hip_feedback
    hip_feedback:
      gain_nm: 0.0   # the peak in a brisk walk is about 0.6 of this. Start small
      delay_s: 0.2
