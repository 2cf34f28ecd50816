/* agent.h where rcl speaks DDS itself. The simulated agent is always there, and has this computer's clock.
 *
 * To rehearse faults, name a file in SHOE_AGENT_FILE. The agent then answers only while that file exists, and its
 * clock is ahead by the seconds written in it.
 */
#include "agent.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "board.h"

static bool answers(int timeout_ms, double *ahead_s)
{
    const char *path = getenv("SHOE_AGENT_FILE");
    *ahead_s = 0.0;
    if (!path) {
        return true;
    }
    FILE *file = fopen(path, "r");
    if (!file) {
        board_sleep_ms(timeout_ms);
        return false;
    }
    if (fscanf(file, "%lf", ahead_s) != 1) {
        *ahead_s = 0.0;
    }
    fclose(file);
    return true;
}

bool agent_ping(int timeout_ms)
{
    double ahead_s;
    return answers(timeout_ms, &ahead_s);
}

bool agent_read_clock(int timeout_ms, int64_t *epoch_ns)
{
    double ahead_s;
    struct timespec now;
    if (!answers(timeout_ms, &ahead_s) || clock_gettime(CLOCK_REALTIME, &now)) {
        return false;
    }
    *epoch_ns = now.tv_sec * INT64_C(1000000000) + now.tv_nsec + (int64_t)(ahead_s * 1e9);
    return true;
}

/* DDS needs none of the rest: rcl reads ROS_DOMAIN_ID itself, and nothing waits for an agent. */

bool agent_prepare_options(rcl_init_options_t *options)
{
    (void)options;
    return true;
}

bool agent_limit_wait(rcl_publisher_t *publisher, int timeout_ms)
{
    (void)publisher;
    (void)timeout_ms;
    return true;
}

void agent_abandon(rcl_context_t *context) { (void)context; }
