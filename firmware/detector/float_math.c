#include "float_math.h"

#define SQRT2 1.41421356f

/* For x >= 1. Halving the exponent is within 7 %, and each of Newton's steps squares the error. */
static float square_root(float x)
{
    float_bits root = {.value = x};
    root.bits = (root.bits + ((uint32_t)FLOAT_EXPONENT_BIAS << FLOAT_MANTISSA_BITS)) / 2;
    for (int step = 0; step < 3; step++) {
        root.value = 0.5f * (root.value + x / root.value);
    }
    return root.value;
}

/* For x >= 1, as doublings * ln 2 + 2 atanh(s). */
static float logarithm(float x)
{
    const float_bits rounded = {.value = x * SQRT2};
    const uint32_t doublings = (rounded.bits >> FLOAT_MANTISSA_BITS) - FLOAT_EXPONENT_BIAS;
    float_bits near_one = {.value = x};
    near_one.bits -= doublings << FLOAT_MANTISSA_BITS;
    const float s = (near_one.value - 1.0f) / (near_one.value + 1.0f);
    const float s2 = s * s;
    return (float)(int32_t)doublings * FLOAT_LN2 + s * (2.0f + s2 * (2.0f / 3 + s2 * (2.0f / 5 + s2 * (2.0f / 7))));
}

float float_asinh(float x)
{
    const float size = logarithm(float_abs(x) + square_root(x * x + 1.0f));
    return x < 0.0f ? -size : size;
}
