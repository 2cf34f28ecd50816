/* From the board's clock to stamps that follow the agent's clock and always increase.
 *
 * A single synchronisation cannot be trusted: when a request times out, micro-ROS can take its late reply for the
 * answer to the next, and is then wrong by half the time between them.
 */
#ifndef STAMP_CLOCK_H
#define STAMP_CLOCK_H

#include <stdbool.h>
#include <stdint.h>

/* Starts as all zeros. An offset is the agent's time less the board's. */
typedef struct {
    bool is_set, has_stamped;
    int64_t offset_ns, target_ns, last_board_ns;
    int64_t rival_ns; /* a reading far from the target, and how many in a row have agreed with it */
    int rival_readings;
} stamp_clock;

void stamp_clock_observe(stamp_clock *clock, int64_t board_ns, int64_t epoch_ns);

/* Only once `is_set`, and with increasing times. */
int64_t stamp_clock_stamp(stamp_clock *clock, int64_t board_ns);

#endif
