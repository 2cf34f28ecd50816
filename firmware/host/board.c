/* board.h on POSIX, apart from the sensor. The haptic output is a line of text. */
#include "board.h"

#include <pthread.h>
#include <stdio.h>
#include <time.h>

#define NS_PER_S 1000000000L
#define NS_PER_MS 1000000L

static pthread_mutex_t queue_lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t queue_filled = PTHREAD_COND_INITIALIZER;
static shoe_record queue[BOARD_QUEUE_LENGTH];
static size_t queue_start, queue_count;

int64_t board_time_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * NS_PER_S + now.tv_nsec;
}

void board_sleep_ms(int duration_ms)
{
    const struct timespec duration = {duration_ms / 1000, duration_ms % 1000 * NS_PER_MS};
    nanosleep(&duration, NULL);
}

void board_log(const char *text) { fprintf(stderr, "%s\n", text); }

void board_set_haptic(bool on) { board_log(on ? "haptic on" : "haptic off"); }

void board_queue_put(const shoe_record *record)
{
    pthread_mutex_lock(&queue_lock);
    if (queue_count < BOARD_QUEUE_LENGTH) {
        queue[(queue_start + queue_count++) % BOARD_QUEUE_LENGTH] = *record;
        pthread_cond_signal(&queue_filled);
    }
    pthread_mutex_unlock(&queue_lock);
}

bool board_queue_take(shoe_record *record, int timeout_ms)
{
    struct timespec deadline;
    clock_gettime(CLOCK_REALTIME, &deadline);
    deadline.tv_nsec += timeout_ms * NS_PER_MS;
    deadline.tv_sec += deadline.tv_nsec / NS_PER_S;
    deadline.tv_nsec %= NS_PER_S;

    pthread_mutex_lock(&queue_lock);
    while (!queue_count && !pthread_cond_timedwait(&queue_filled, &queue_lock, &deadline)) {
    }
    const bool taken = queue_count > 0;
    if (taken) {
        *record = queue[queue_start];
        queue_start = (queue_start + 1) % BOARD_QUEUE_LENGTH;
        queue_count--;
    }
    pthread_mutex_unlock(&queue_lock);
    return taken;
}
