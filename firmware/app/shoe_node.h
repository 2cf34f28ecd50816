/* The shoe's ROS node and its three publishers, in plain rcl. */
#ifndef SHOE_NODE_H
#define SHOE_NODE_H

#include <rcl/rcl.h>

#include "shoe_record.h"

typedef struct {
    rcl_context_t context;
    rcl_node_t node;
    rcl_publisher_t samples, phases, events;
} shoe_node;

/* On failure it logs why, and leaves nothing to close. */
bool shoe_node_open(shoe_node *node, const char *leg_namespace);

void shoe_node_publish(shoe_node *node, const shoe_record *record, int64_t stamp_ns);

void shoe_node_close(shoe_node *node);

#endif
