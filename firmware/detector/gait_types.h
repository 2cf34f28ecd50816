/* What the detector gives. Phases and events are numbered as in gait_phase_msgs. */
#ifndef GAIT_TYPES_H
#define GAIT_TYPES_H

typedef enum { GAIT_UNKNOWN, GAIT_INITIAL_STANCE, GAIT_TERMINAL_STANCE, GAIT_SWING } gait_phase;

typedef enum { GAIT_NO_EVENT, GAIT_HEEL_STRIKE, GAIT_HEEL_OFF, GAIT_TOE_OFF } gait_event;

typedef struct {
    gait_phase phase;
    gait_event event;
    float event_age_s; /* how long before this sample the event happened */
} gait_detection;

static inline gait_phase gait_phase_after(gait_phase phase)
{
    return phase == GAIT_SWING ? GAIT_INITIAL_STANCE : (gait_phase)(phase + 1);
}

static inline gait_event gait_event_into(gait_phase phase)
{
    return phase == GAIT_SWING ? GAIT_TOE_OFF : phase == GAIT_TERMINAL_STANCE ? GAIT_HEEL_OFF : GAIT_HEEL_STRIKE;
}

#endif
