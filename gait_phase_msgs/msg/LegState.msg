# All that is known of one leg at one sample, in every activity. A number that is unknown is NaN.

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

uint8 TASK_UNKNOWN=0
uint8 TASK_LEVEL=1
uint8 TASK_RAMP_UP=2
uint8 TASK_RAMP_DOWN=3
uint8 TASK_STAIRS_UP=4
uint8 TASK_STAIRS_DOWN=5
uint8 TASK_STANDING=6
uint8 TASK_SITTING=7
uint8 TASK_STANDING_UP=8
uint8 TASK_SITTING_DOWN=9
uint8 TASK_OTHER=10

# As in GaitState, except that they go on through stairs, where the activity is OTHER.
std_msgs/Header header
uint8 activity
uint8 phase
float64 phase_variable
float64 cycle
float64 cycle_rate_hz
float64 confidence  # of the cycle and the activity, not of the contact
float64 speed_mps

float64 contact      # the chance that the foot is on the ground; it needs no mounting
uint8 task           # in gait, that of the last step
float64 incline_rad  # of the ground or the stairs, positive upward; from a shoe

# Of the last step, from a shoe. The pitch at heel strike is against the ground, and negative with the toes up.
float64 step_rise_m
float64 landing_pitch_rad

# About the left axis, zero when upright: positive is toes down, knee forward, and hip extended.
float64 shoe_pitch_rad
float64 shank_pitch_rad
float64 thigh_pitch_rad
