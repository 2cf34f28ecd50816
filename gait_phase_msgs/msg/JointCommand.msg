# Parallel arrays, one entry a joint. The joint applies
#   effort + stiffness * (position - angle) - damping * angular rate.
# Positive is hip flexion, knee flexion and ankle dorsiflexion on both legs, so push-off torque is negative.

std_msgs/Header header  # when it was sent
bool safe_state         # the supervisor is holding the output
string[] name           # hip, knee, ankle
float64[] effort_nm
float64[] position_rad
float64[] stiffness_nm_per_rad
float64[] damping_nm_s_per_rad
