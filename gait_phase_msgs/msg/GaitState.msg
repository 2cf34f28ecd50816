# All that is known of one leg at one sample. A number that is unknown is NaN.

uint8 ACTIVITY_UNKNOWN=0
uint8 ACTIVITY_STILL=1
uint8 ACTIVITY_WALKING=2
uint8 ACTIVITY_RUNNING=3
uint8 ACTIVITY_OTHER=4

uint8 PHASE_UNKNOWN=0
uint8 PHASE_INITIAL_STANCE=1   # heel strike to heel off
uint8 PHASE_TERMINAL_STANCE=2  # heel off to toe off
uint8 PHASE_SWING=3            # toe off to heel strike
uint8 PHASE_STANCE=4           # from a detector that does not split stance

std_msgs/Header header  # stamp of the sample
uint8 activity
uint8 phase
float64 phase_variable  # the thigh's phase angle over 2 pi, in [0, 1); its zero is not heel strike
float64 cycle           # fraction of the stride, in [0, 1), zero at heel strike
float64 cycle_rate_hz   # strides a second
float64 confidence      # 0 to 1; at most 0.2 while mounting or placement is in doubt, or the sensors disagree
float64 speed_mps
