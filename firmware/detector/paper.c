/* `rsvm-paper`, as PaperDetector in gait_phase_estimator/shoe/paper.py. */
#include "gait_method.h"
#include "kernel_machine.h"

#if GAIT_MODEL_IS_PAPER

/* The scores are votes between phases 1 and 2, 1 and 3, 2 and 3. A tie goes to the first phase. */
static gait_phase classify(const float features[GAIT_MODEL_FEATURES])
{
    float scores[KERNEL_MACHINE_OUTPUTS];
    kernel_machine_score(features, scores);
    if (scores[0] <= 0.0f && scores[2] > 0.0f) {
        return GAIT_TERMINAL_STANCE;
    }
    return scores[1] <= 0.0f && scores[2] <= 0.0f ? GAIT_SWING : GAIT_INITIAL_STANCE;
}

void gait_method_reset(gait_method *method)
{
    method->pitch_rate_rad_per_s = 0.0f;
    method->phase = GAIT_UNKNOWN;
    method->phase_s = 0.0f;
}

gait_detection gait_method_update(gait_method *method, float step_s, const float gyro_rad_per_s[3])
{
    const float pitch_rate = gyro_rad_per_s[1];
    const float pitch_acceleration = step_s > 0.0f ? (pitch_rate - method->pitch_rate_rad_per_s) / step_s : 0.0f;
    const float features[GAIT_MODEL_FEATURES] = {GAIT_MODEL_MIRROR * gyro_rad_per_s[0], pitch_acceleration, pitch_rate};
    const gait_phase guess = classify(features);
    method->pitch_rate_rad_per_s = pitch_rate;

    if (method->phase == GAIT_UNKNOWN) {
        method->phase = guess;
    }
    const bool long_enough = method->phase_s > GAIT_MODEL_SHORTEST_PHASE_S + GAIT_MODEL_TIME_SLACK_S;
    if (guess == gait_phase_after(method->phase) && long_enough) {
        method->phase = guess;
        method->phase_s = 0.0f;
        return (gait_detection){guess, gait_event_into(guess), 0.0f};
    }
    method->phase_s += step_s;
    return (gait_detection){method->phase, GAIT_NO_EVENT, 0.0f};
}

#endif
