/* The sensing task: sensor, detector and haptic cue. It knows nothing of the network, and never waits for it. */
#ifndef SENSING_H
#define SENSING_H

#include <stdbool.h>
#include <stdint.h>

#include "gait_detector.h"

typedef struct {
    gait_event event; /* GAIT_NO_EVENT for no cue */
    int duration_ms;
} haptic_cue;

typedef struct {
    haptic_cue cue;
    gait_detector detector;
    bool sensor_is_running, absence_is_logged, cue_is_on;
    uint16_t sequence;
    int64_t sample_ns, cue_end_ns;
} sensing_task;

void sensing_init(sensing_task *task, haptic_cue cue);

/* Waits for one sample and handles it, or tries once to start a sensor that is not running. Call it for ever. */
void sensing_step(sensing_task *task);

#endif
