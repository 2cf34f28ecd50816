# The mean stride of one bout of steady gait, seen in the norm of the acceleration. A number that is unknown is NaN.

std_msgs/Header header               # stamp of the bout's last cycle time
builtin_interfaces/Time start_stamp  # its first cycle time
float64[] cycle_durations_s          # one a stride (two steps), back to back from start_stamp
float64[] signature_mps2             # on an even grid over the cycle, from 0 up to but without 1
float64[] confidence_band_mps2       # half width of the mean's 95 % confidence band, on the same grid
float64[] fourier_a_mps2             # cosine coefficients, from harmonic 0
float64[] fourier_b_mps2             # sine coefficients; the first is always zero
float64 initial_variance_m2ps4       # of the cycles about their mean, before their times were tuned
float64 tuned_variance_m2ps4
string gait_mode                     # walk, run or unknown
float64 gait_mode_confidence         # 0 to 1
string device_mode                   # where the sensor is carried, such as front_pocket; or unknown
float64 device_mode_confidence
float64 reference_correlation        # with the stored signature that the node was given, -1 to 1
