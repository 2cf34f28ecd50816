/* From a guess at each sample to a phase that keeps its order, as in gait_phase_estimator/shoe/state_machine.py. */
#ifndef STATE_MACHINE_H
#define STATE_MACHINE_H

#include <stdbool.h>

#include "gait_types.h"

/* It keeps durations and no time of day, which a float could not resolve after some hours. */
typedef struct {
    gait_phase phase, guess;
    float phase_s, guess_s, still_s, since_strike_s, stance_s;
    bool seen_at_rest;
} state_machine;

void state_machine_reset(state_machine *machine);

gait_detection state_machine_update(state_machine *machine, float step_s, gait_phase guess, bool still);

#endif
