/* The radial-basis machine of both methods. */
#ifndef KERNEL_MACHINE_H
#define KERNEL_MACHINE_H

#include "gait_model.h"

#define KERNEL_MACHINE_OUTPUTS 3

void kernel_machine_score(const float features[GAIT_MODEL_FEATURES], float scores[KERNEL_MACHINE_OUTPUTS]);

#endif
