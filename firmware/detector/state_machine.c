#include "state_machine.h"

#include "float_math.h"
#include "gait_model.h"

#if !GAIT_MODEL_IS_PAPER

/* A header names it only where it was changed, so that those of the first release get it too. */
#ifndef GAIT_MODEL_FOOT_FLAT_SHARE
#define GAIT_MODEL_FOOT_FLAT_SHARE 0.42f
#endif
#define LONGEST_RINGING_S 0.25f

static gait_detection without_event(gait_phase phase) { return (gait_detection){phase, GAIT_NO_EVENT, 0.0f}; }

static float allowed_for_s(const state_machine *machine)
{
    if (machine->phase == GAIT_SWING) {
        return machine->phase_s - GAIT_MODEL_SHORTEST_SWING_S;
    }
    if (machine->guess == GAIT_SWING) {
        return machine->since_strike_s - GAIT_MODEL_SHORTEST_STANCE_S;
    }
    const float ringing_s = float_min(GAIT_MODEL_FOOT_FLAT_SHARE * machine->stance_s, LONGEST_RINGING_S);
    return float_min(machine->since_strike_s - GAIT_MODEL_SHORTEST_FOOT_FLAT_S, machine->since_strike_s - ringing_s);
}

/* Moves on to a guess that differs from the phase, once it has lasted long enough. */
static gait_detection follow(state_machine *machine)
{
    gait_phase next = machine->guess;
    const float age_s = float_min(float_min(machine->guess_s, allowed_for_s(machine)), machine->phase_s);
    const bool retreat = machine->phase == GAIT_TERMINAL_STANCE && next == GAIT_INITIAL_STANCE;
    const bool in_order = next == gait_phase_after(machine->phase);
    const float needed_s = retreat ? GAIT_MODEL_RETREAT_S : in_order ? GAIT_MODEL_CONFIRM_S : GAIT_MODEL_SKIP_S;
    if (age_s < needed_s - GAIT_MODEL_TIME_SLACK_S) {
        return without_event(machine->phase);
    }
    if (machine->phase == GAIT_SWING) {
        machine->since_strike_s = age_s;
        next = GAIT_INITIAL_STANCE;
    } else if (next == GAIT_SWING) {
        machine->stance_s = machine->since_strike_s - age_s;
    }
    machine->phase = next;
    machine->phase_s = age_s;
    return retreat ? without_event(next) : (gait_detection){next, gait_event_into(next), age_s};
}

void state_machine_reset(state_machine *machine)
{
    machine->phase = machine->guess = GAIT_UNKNOWN;
    machine->phase_s = machine->guess_s = machine->still_s = 0.0f;
    machine->since_strike_s = machine->stance_s = GAIT_MODEL_STANDING_S;
    machine->seen_at_rest = false;
}

gait_detection state_machine_update(state_machine *machine, float step_s, gait_phase guess, bool still)
{
    machine->phase_s += step_s;
    machine->since_strike_s += step_s;
    machine->still_s = still ? machine->still_s + step_s : 0.0f;
    /* A change came somewhere between two samples: take the middle. */
    machine->guess_s = guess == machine->guess ? machine->guess_s + step_s : 0.5f * step_s;
    machine->guess = guess;

    if (machine->phase == GAIT_UNKNOWN) {
        if (machine->still_s > 0.0f || guess == GAIT_INITIAL_STANCE) {
            machine->seen_at_rest = true;
            return without_event(GAIT_UNKNOWN);
        }
        if (machine->guess_s < GAIT_MODEL_CONFIRM_S - GAIT_MODEL_TIME_SLACK_S) {
            return without_event(GAIT_UNKNOWN);
        }
        /* A stream that opens in mid-step has missed that step's first event. */
        machine->phase = machine->seen_at_rest ? GAIT_INITIAL_STANCE : guess;
        machine->phase_s = GAIT_MODEL_SHORTEST_SWING_S + machine->guess_s;
    }
    const bool too_long =
        machine->phase == GAIT_SWING && machine->phase_s > GAIT_MODEL_LONGEST_SWING_S + GAIT_MODEL_TIME_SLACK_S;
    if (too_long || machine->still_s > GAIT_MODEL_STANDING_S + GAIT_MODEL_TIME_SLACK_S) {
        machine->phase = GAIT_UNKNOWN;
    } else if (guess != machine->phase) {
        return follow(machine);
    }
    return without_event(machine->phase);
}

#endif
