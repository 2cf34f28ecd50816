#include "kernel_machine.h"

#include "float_math.h"

static inline float kernel(float squared_distance)
{
#if GAIT_MODEL_IS_PAPER
    /* The paper's equation 4: zero far away, and a series close by. */
    const float exponent = -squared_distance;
    if (exponent <= GAIT_MODEL_KERNEL_ZERO_BELOW) {
        return 0.0f;
    }
    if (exponent >= GAIT_MODEL_KERNEL_SERIES_FROM) {
        float sum = 0.0f;
        for (unsigned term = 0; term < sizeof gait_model_kernel_series / sizeof(float); term++) {
            sum = sum * exponent + gait_model_kernel_series[term];
        }
        return sum;
    }
#endif
    return float_decay(squared_distance);
}

void kernel_machine_score(const float features[GAIT_MODEL_FEATURES], float scores[KERNEL_MACHINE_OUTPUTS])
{
    float point[GAIT_MODEL_FEATURES];
    for (int feature = 0; feature < GAIT_MODEL_FEATURES; feature++) {
        point[feature] = (features[feature] - gait_model_mean[feature]) * gait_model_gain[feature];
    }
    float first = gait_model_bias[0], second = gait_model_bias[1], third = gait_model_bias[2];
    for (int vector = 0; vector < GAIT_MODEL_VECTORS; vector++) {
        const float *centre = gait_model_vectors[vector], *weights = centre + GAIT_MODEL_FEATURES;
        float squared_distance = 0.0f;
        for (int feature = 0; feature < GAIT_MODEL_FEATURES; feature++) {
            const float difference = point[feature] - centre[feature];
            squared_distance += difference * difference;
        }
        const float closeness = kernel(squared_distance);
        if (closeness > 0.0f) {
            first += closeness * weights[0];
            second += closeness * weights[1];
            third += closeness * weights[2];
        }
    }
    scores[0] = first;
    scores[1] = second;
    scores[2] = third;
}
