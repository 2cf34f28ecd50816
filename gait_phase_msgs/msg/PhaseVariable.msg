# The thigh's place on its phase portrait. A number that is unknown is NaN.

std_msgs/Header header        # stamp of the sample
float64 value                 # phase angle over 2 pi, in [0, 1), zero near peak hip flexion
float64 radius_rad_per_s      # polar radius of the shifted and scaled portrait
float64 thigh_angle_rad       # from the vertical, flexion positive
float64 thigh_rate_rad_per_s
bool stopped                  # the value is being held
