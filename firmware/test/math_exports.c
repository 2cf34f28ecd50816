/* Gives the inline function a symbol, for ctypes. */
#include "float_math.h"

float exported_decay(float x) { return float_decay(x); }
