/* The uplink task: finds the agent, keeps time with it, publishes what is queued, and starts over after a loss. */
#ifndef UPLINK_H
#define UPLINK_H

#include "shoe_node.h"
#include "stamp_clock.h"

typedef struct {
    const char *leg_namespace;
    shoe_node node;
    stamp_clock clock; /* outlives a connection, so that stamps increase across them */
    bool is_connected, ping_is_next;
    int missed_pings;
    int64_t next_request_ns;
} uplink_task;

void uplink_init(uplink_task *task, const char *leg_namespace);

/* One attempt to connect, or one record or request. Call it for ever. */
void uplink_step(uplink_task *task);

void uplink_disconnect(uplink_task *task);

#endif
