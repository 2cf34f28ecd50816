/* The few functions that the detector needs, in float and without libm. */
#ifndef FLOAT_MATH_H
#define FLOAT_MATH_H

#include <stdint.h>

#define FLOAT_LN2 0.69314718f
#define FLOAT_EXPONENT_BIAS 127
#define FLOAT_MANTISSA_BITS 23

typedef union {
    float value;
    uint32_t bits;
} float_bits;

static inline float float_abs(float x) { return x < 0.0f ? -x : x; }

static inline float float_min(float a, float b) { return b < a ? b : a; }

/* exp(-x) for x >= 0, as 2^-halvings * exp(rest). Inline, because it runs once for each vector of the model. */
static inline float float_decay(float x)
{
    if (!(x < 87.0f)) {
        return 0.0f; /* below the smallest normal float */
    }
    const int32_t halvings = (int32_t)(x * (1.0f / FLOAT_LN2) + 0.5f);
    const float rest = (float)halvings * FLOAT_LN2 - x;
    const float tail = 1.0f / 6 + rest * (1.0f / 24 + rest * (1.0f / 120 + rest * (1.0f / 720)));
    const float_bits scale = {.bits = (uint32_t)(FLOAT_EXPONENT_BIAS - halvings) << FLOAT_MANTISSA_BITS};
    return scale.value * (1.0f + rest * (1.0f + rest * (0.5f + rest * tail)));
}

/* For |x| up to 1e18. */
float float_asinh(float x);

#endif
