# The shoe's phase at one sample. Fixed size, so that a microcontroller can send it.

uint8 PHASE_UNKNOWN=0
uint8 PHASE_INITIAL_STANCE=1   # heel strike to heel off
uint8 PHASE_TERMINAL_STANCE=2  # heel off to toe off
uint8 PHASE_SWING=3            # toe off to heel strike
uint8 PHASE_STANCE=4           # from a detector that does not split stance

builtin_interfaces/Time stamp  # of the sample
uint8 phase
