/* The detector as a filter. In: step and gyro as four floats. Out: phase, event and its age. */
#include <stdint.h>

#include "gait_detector.h"
#include "system.h"

int main(void)
{
    static gait_detector detector;
    float in[4];
    gait_detector_reset(&detector);
    while (system_read(in, sizeof in) == sizeof in) {
        const gait_detection detection = gait_detector_update(&detector, in[0], in + 1);
        const struct {
            int32_t phase, event;
            float event_age_s;
        } out = {(int32_t)detection.phase, (int32_t)detection.event, detection.event_age_s};
        if (system_write(&out, sizeof out) != sizeof out) {
            return 1;
        }
    }
    return 0;
}
