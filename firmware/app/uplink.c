#include "uplink.h"

#include "agent.h"
#include "board.h"

#define NS_PER_MS INT64_C(1000000)

enum {
    SEARCH_MS = 200,
    REPLY_MS = 40, /* no sample is sent meanwhile, and a bridge holds its output after 100 ms of silence */
    REQUEST_EVERY_MS = 250,
    REQUEST_EVERY_MS_UNTIL_SET = 20,
    MISSED_PINGS_OF_A_LOSS = 4,
    IDLE_MS = 20,
};

static void try_to_connect(uplink_task *task)
{
    task->is_connected = agent_ping(SEARCH_MS) && shoe_node_open(&task->node, task->leg_namespace);
    if (!task->is_connected) {
        board_sleep_ms(SEARCH_MS);
        return;
    }
    task->missed_pings = 0;
    board_log("connected to the agent");
    /* What has waited in the queue is too old to act on. */
    shoe_record stale;
    while (board_queue_take(&stale, 0)) {
    }
}

/* Taking turns keeps each wait short, and lets a ping swallow the late reply to a request for the time. */
static void ping_or_keep_time(uplink_task *task)
{
    int64_t epoch_ns;
    if (task->ping_is_next) {
        task->missed_pings = agent_ping(REPLY_MS) ? 0 : task->missed_pings + 1;
    } else if (agent_read_clock(REPLY_MS, &epoch_ns)) {
        stamp_clock_observe(&task->clock, board_time_ns(), epoch_ns);
    }
    task->ping_is_next = !task->ping_is_next;
    const int pause_ms = task->clock.is_set ? REQUEST_EVERY_MS : REQUEST_EVERY_MS_UNTIL_SET;
    task->next_request_ns = board_time_ns() + pause_ms * NS_PER_MS;
}

void uplink_init(uplink_task *task, const char *leg_namespace)
{
    *task = (uplink_task){.leg_namespace = leg_namespace};
}

void uplink_step(uplink_task *task)
{
    shoe_record record;
    if (!task->is_connected) {
        try_to_connect(task);
    } else if (task->missed_pings >= MISSED_PINGS_OF_A_LOSS) {
        uplink_disconnect(task);
        board_log("lost the agent");
    } else if (board_time_ns() >= task->next_request_ns) {
        ping_or_keep_time(task);
    } else if (board_queue_take(&record, IDLE_MS) && task->clock.is_set) {
        shoe_node_publish(&task->node, &record, stamp_clock_stamp(&task->clock, record.time_ns));
    }
}

void uplink_disconnect(uplink_task *task)
{
    if (task->is_connected) {
        shoe_node_close(&task->node);
        task->is_connected = false;
    }
}
