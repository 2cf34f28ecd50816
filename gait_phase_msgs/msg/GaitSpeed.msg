# Speed over the ground or the belt, sent when it is measured anew.

uint8 SOURCE_SHOE=1
uint8 SOURCE_THIGH=2
uint8 SOURCE_SHANK=3

std_msgs/Header header  # stamp of the sample
float64 speed_mps
uint8 source
