#include "gait_detector.h"

#include "float_math.h"

#define IMPOSSIBLE_RAD_PER_S 1e6f

void gait_detector_reset(gait_detector *detector) { detector->running = false; }

gait_detection gait_detector_update(gait_detector *detector, float step_s, const float gyro_rad_per_s[3])
{
    float in_shoe[3] = {0.0f, 0.0f, 0.0f};
    for (int axis = 0; axis < 3; axis++) {
        const float rate = gyro_rad_per_s[axis] - gait_model_gyro_bias_rad_per_s[axis];
        if (!(float_abs(rate) < IMPOSSIBLE_RAD_PER_S)) {
            gait_detector_reset(detector);
            return (gait_detection){GAIT_UNKNOWN, GAIT_NO_EVENT, 0.0f};
        }
        for (int row = 0; row < 3; row++) {
            in_shoe[row] += gait_model_rotation[row][axis] * rate;
        }
    }
    if (!(detector->running && step_s > 0.0f && step_s <= GAIT_MODEL_LONGEST_GAP_S)) {
        gait_method_reset(&detector->method);
        detector->running = true;
        step_s = 0.0f;
    }
    return gait_method_update(&detector->method, step_s, in_shoe);
}
