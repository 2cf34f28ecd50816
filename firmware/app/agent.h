/* All that micro-ROS adds to rcl: esp32/main/agent.c, or host/agent.c where DDS needs no agent. */
#ifndef AGENT_H
#define AGENT_H

#include <stdbool.h>
#include <stdint.h>

#include <rcl/rcl.h>

/* Says how to reach the agent, and in which domain. */
bool agent_prepare_options(rcl_init_options_t *options);

/* Works with or without a context. */
bool agent_ping(int timeout_ms);

/* Asks for the time, and gives it as of the moment of return. It can be wrong: see stamp_clock.h. */
bool agent_read_clock(int timeout_ms, int64_t *epoch_ns);

/* Bounds how long a reliable publisher waits for its acknowledgement. */
bool agent_limit_wait(rcl_publisher_t *publisher, int timeout_ms);

/* Lets the entities of a context be destroyed without waiting for an agent that may be gone. */
void agent_abandon(rcl_context_t *context);

#endif
