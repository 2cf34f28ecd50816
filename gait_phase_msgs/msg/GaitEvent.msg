# A change of phase. Fixed size, so that a microcontroller can send it.

uint8 EVENT_HEEL_STRIKE=1
uint8 EVENT_HEEL_OFF=2
uint8 EVENT_TOE_OFF=3

builtin_interfaces/Time stamp           # when it happened
builtin_interfaces/Time detected_stamp  # of the sample that revealed it
uint8 event
