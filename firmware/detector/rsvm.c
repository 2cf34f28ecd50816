/* `rsvm`, as RsvmDetector in gait_phase_estimator/shoe/rsvm.py. */
#include "float_math.h"
#include "gait_method.h"
#include "kernel_machine.h"

#if !GAIT_MODEL_IS_PAPER

/* The compressed pitch rate, its exponential means, and last the mean of its size. */
static void update_features(float features[GAIT_MODEL_FEATURES], float step_s, float pitch_rate_rad_per_s)
{
    const float now = float_asinh(pitch_rate_rad_per_s);
    const float midpoint = 0.5f * (now + features[0]);
    features[0] = now;
    for (int feature = 1; feature < GAIT_MODEL_FEATURES; feature++) {
        const float level = feature == GAIT_MODEL_FEATURES - 1 ? float_abs(midpoint) : midpoint;
        const float kept = float_decay(step_s * gait_model_forgetting_per_s[feature - 1]);
        features[feature] = level + (features[feature] - level) * kept;
    }
}

static gait_phase classify(const float features[GAIT_MODEL_FEATURES])
{
    float scores[KERNEL_MACHINE_OUTPUTS];
    kernel_machine_score(features, scores);
    if (scores[0] >= scores[1] && scores[0] >= scores[2]) {
        return GAIT_INITIAL_STANCE;
    }
    return scores[1] >= scores[2] ? GAIT_TERMINAL_STANCE : GAIT_SWING;
}

void gait_method_reset(gait_method *method)
{
    for (int feature = 0; feature < GAIT_MODEL_FEATURES; feature++) {
        method->features[feature] = 0.0f;
    }
    state_machine_reset(&method->machine);
}

gait_detection gait_method_update(gait_method *method, float step_s, const float gyro_rad_per_s[3])
{
    const float x = gyro_rad_per_s[0], y = gyro_rad_per_s[1], z = gyro_rad_per_s[2];
    const bool still = x * x + y * y + z * z < GAIT_MODEL_STILL_RAD_PER_S * GAIT_MODEL_STILL_RAD_PER_S;
    update_features(method->features, step_s, y);
    return state_machine_update(&method->machine, step_s, classify(method->features), still);
}

#endif
