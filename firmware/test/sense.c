/* The sensing task on a simulated clock: sense CUE_EVENT CUE_MS <COUNTS prints all that it does, a line each. */
#include <inttypes.h>
#include <stdlib.h>

#include "board.h"
#include "recorded_sensor.h"
#include "sensing.h"

static int64_t now_ns;

int64_t board_time_ns(void) { return now_ns; }

void board_sleep_ms(int duration_ms) { now_ns += duration_ms * INT64_C(1000000); }

void board_log(const char *text) { printf("log %" PRId64 " %s\n", now_ns, text); }

void board_set_haptic(bool on) { printf("haptic %" PRId64 " %d\n", now_ns, on); }

void board_queue_put(const shoe_record *record)
{
    const int16_t *gyro = record->counts.gyro, *accel = record->counts.accel;
    printf("record %" PRId64 " %d %d %d %d %d %d %d %d %d\n", record->time_ns, record->sequence,
           record->detection.phase, record->detection.event, gyro[0], gyro[1], gyro[2], accel[0], accel[1], accel[2]);
}

int main(int argument_count, char **arguments)
{
    if (argument_count != 3) {
        return EXIT_FAILURE;
    }
    sensing_task task;
    sensing_init(&task, (haptic_cue){(gait_event)atoi(arguments[1]), atoi(arguments[2])});
    recorded_sensor_open(stdin);
    while (!recorded_sensor_has_ended()) {
        sensing_step(&task);
    }
    return EXIT_SUCCESS;
}
