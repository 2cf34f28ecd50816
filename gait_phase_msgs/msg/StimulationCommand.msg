# Parallel arrays, one entry a channel.

std_msgs/Header header  # when it was sent
bool safe_state         # the supervisor is holding the output
int32[] channel         # as printed on the stimulator, from 1
float64[] intensity     # 0 to 1 of what the clinician set
