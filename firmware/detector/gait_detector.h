/* The shoe's detector: freestanding C99, float only, no heap.
 *
 * Every number comes from gait_model.h, which `gait-phase export-c` writes.
 */
#ifndef GAIT_DETECTOR_H
#define GAIT_DETECTOR_H

#include <stdbool.h>

#include "gait_method.h"

typedef struct {
    bool running;
    gait_method method;
} gait_detector;

/* Call it before the first sample. */
void gait_detector_reset(gait_detector *detector);

/* Takes the gyro in the sensor's own axes, and the time since the last sample, which the first sample ignores.
 *
 * After a gap, or a step that is not positive, it starts afresh. So it does after a reading that no gyro can give,
 * for which the phase is unknown.
 */
gait_detection gait_detector_update(gait_detector *detector, float step_s, const float gyro_rad_per_s[3]);

#endif
