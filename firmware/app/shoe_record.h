/* One sample, and what the detector made of it. */
#ifndef SHOE_RECORD_H
#define SHOE_RECORD_H

#include <stdint.h>

#include "gait_types.h"
#include "lsm6dsm.h"

typedef struct {
    int64_t time_ns; /* on the board's clock */
    uint16_t sequence;
    lsm6dsm_counts counts;
    gait_detection detection;
} shoe_record;

#endif
