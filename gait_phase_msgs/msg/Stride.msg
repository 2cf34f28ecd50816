# One finished stride, from heel strike to heel strike. A number that is unknown is NaN.

std_msgs/Header header               # stamp of the sample that completed it
builtin_interfaces/Time start_stamp  # its first heel strike
float64 stride_time_s
float64 stance_time_s
float64 swing_time_s
float64 length_m
float64 speed_mps
float64 cadence_steps_per_min
