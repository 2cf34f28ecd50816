/* The stamp clock as a filter. In: the board's time, and the agent's or 0. Out: the stamp, or 0 while it is unset. */
#include <inttypes.h>
#include <stdio.h>

#include "stamp_clock.h"

int main(void)
{
    stamp_clock clock = {0};
    int64_t board_ns, epoch_ns;
    while (scanf("%" SCNd64 " %" SCNd64, &board_ns, &epoch_ns) == 2) {
        if (epoch_ns) {
            stamp_clock_observe(&clock, board_ns, epoch_ns);
        }
        printf("%" PRId64 "\n", clock.is_set ? stamp_clock_stamp(&clock, board_ns) : 0);
    }
    return 0;
}
