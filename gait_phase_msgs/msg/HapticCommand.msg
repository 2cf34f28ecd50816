# One cue.

std_msgs/Header header  # when it was sent
float64 intensity       # 0 to 1
float64 duration_s
