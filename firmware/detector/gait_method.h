/* The method that the exported model belongs to: rsvm.c or paper.c. */
#ifndef GAIT_METHOD_H
#define GAIT_METHOD_H

#include "gait_model.h"
#include "gait_types.h"
#include "state_machine.h"

#if GAIT_MODEL_FORMAT_VERSION != 1
#error "gait_model.h is of another release; write it again with gait-phase export-c"
#endif

#if GAIT_MODEL_IS_PAPER
typedef struct {
    float pitch_rate_rad_per_s;
    gait_phase phase;
    float phase_s;
} gait_method;
#else
typedef struct {
    float features[GAIT_MODEL_FEATURES];
    state_machine machine;
} gait_method;
#endif

void gait_method_reset(gait_method *method);

/* The gyro is finite and in the shoe's frame. The first step after a reset is zero. */
gait_detection gait_method_update(gait_method *method, float step_s, const float gyro_rad_per_s[3]);

#endif
