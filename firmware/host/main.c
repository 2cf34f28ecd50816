/* The shoe's application on a computer, with a recording as its sensor. It ends with the recording, or on a signal. */
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

#include "recorded_sensor.h"
#include "sensing.h"
#include "uplink.h"

static int stopping;

static void stop(int signal_number)
{
    (void)signal_number;
    __atomic_store_n(&stopping, 1, __ATOMIC_SEQ_CST);
}

static bool is_stopping(void) { return __atomic_load_n(&stopping, __ATOMIC_SEQ_CST); }

static void *sense(void *unused)
{
    sensing_task task;
    sensing_init(&task, (haptic_cue){GAIT_HEEL_STRIKE, 100});
    while (!is_stopping() && !recorded_sensor_has_ended()) {
        sensing_step(&task);
    }
    stop(0);
    return unused;
}

int main(int argument_count, char **arguments)
{
    if (argument_count < 2 || argument_count > 3) {
        fprintf(stderr, "usage: %s COUNTS_FILE [NAMESPACE]\n", arguments[0]);
        return EXIT_FAILURE;
    }
    FILE *counts = fopen(arguments[1], "r");
    if (!counts) {
        perror(arguments[1]);
        return EXIT_FAILURE;
    }
    recorded_sensor_open(counts);
    signal(SIGINT, stop);
    signal(SIGTERM, stop);

    pthread_t sensing_thread;
    if (pthread_create(&sensing_thread, NULL, sense, NULL)) {
        fprintf(stderr, "cannot start the sensing thread\n");
        return EXIT_FAILURE;
    }
    uplink_task uplink;
    uplink_init(&uplink, argument_count == 3 ? arguments[2] : "/" GAIT_MODEL_SIDE);
    while (!is_stopping()) {
        uplink_step(&uplink);
    }
    uplink_disconnect(&uplink);
    pthread_join(sensing_thread, NULL);
    fclose(counts);
    return EXIT_SUCCESS;
}
