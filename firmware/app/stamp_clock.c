#include "stamp_clock.h"

#define AGREEMENT_NS INT64_C(20000000)
#define STEP_FORWARD_NS INT64_C(50000000)

enum { READINGS_TO_BELIEVE = 3, SMOOTHING_READINGS = 4, SLEW_ONE_PART_IN = 100 };

static int64_t clamp(int64_t value, int64_t size) { return value > size ? size : value < -size ? -size : value; }

static bool agree(int64_t a_ns, int64_t b_ns) { return clamp(a_ns - b_ns, AGREEMENT_NS) == a_ns - b_ns; }

void stamp_clock_observe(stamp_clock *clock, int64_t board_ns, int64_t epoch_ns)
{
    const int64_t reading_ns = epoch_ns - board_ns;
    if (clock->is_set && agree(reading_ns, clock->target_ns)) {
        clock->target_ns += (reading_ns - clock->target_ns) / SMOOTHING_READINGS;
        clock->rival_readings = 0;
        return;
    }
    clock->rival_readings = agree(reading_ns, clock->rival_ns) ? clock->rival_readings + 1 : 1;
    clock->rival_ns = reading_ns;
    if (clock->rival_readings == READINGS_TO_BELIEVE) {
        clock->target_ns = reading_ns;
        clock->rival_readings = 0;
        clock->is_set = true;
    }
}

int64_t stamp_clock_stamp(stamp_clock *clock, int64_t board_ns)
{
    const int64_t error_ns = clock->target_ns - clock->offset_ns;
    if (!clock->has_stamped || error_ns > STEP_FORWARD_NS) {
        clock->offset_ns = clock->target_ns;
    } else {
        clock->offset_ns += clamp(error_ns, (board_ns - clock->last_board_ns) / SLEW_ONE_PART_IN);
    }
    clock->has_stamped = true;
    clock->last_board_ns = board_ns;
    return board_ns + clock->offset_ns;
}
