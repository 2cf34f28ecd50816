#include "shoe_node.h"

#include <stdio.h>
#include <string.h>

#include <gait_phase_msgs/msg/discrete_phase.h>
#include <gait_phase_msgs/msg/gait_event.h>
#include <gait_phase_msgs/msg/shoe_sample.h>
#include <rcl/error_handling.h>

#include "agent.h"
#include "board.h"

#define NS_PER_S INT64_C(1000000000)
#define TYPE_OF(message) ROSIDL_GET_MSG_TYPE_SUPPORT(gait_phase_msgs, msg, message)

/* Samples queue up meanwhile. An event that is not acknowledged by then is sent again later. */
enum { EVENT_ACKNOWLEDGEMENT_MS = 20 };

/* Not rcl's own text: micro-ROS is built without it, and gives one byte with no terminator. */
static bool succeeded(const char *step, rcl_ret_t result)
{
    if (result != RCL_RET_OK) {
        char text[80];
        snprintf(text, sizeof text, "cannot set up %s: rcl error %d", step, (int)result);
        board_log(text);
        rcl_reset_error();
    }
    return result == RCL_RET_OK;
}

/* For what is expected to fail while the agent is away. The pings decide whether it is. */
static void tolerate(rcl_ret_t result)
{
    if (result != RCL_RET_OK) {
        rcl_reset_error();
    }
}

static bool open_context(rcl_context_t *context)
{
    rcl_init_options_t options = rcl_get_zero_initialized_init_options();
    if (!succeeded("the options", rcl_init_options_init(&options, rcl_get_default_allocator()))) {
        return false;
    }
    const bool opened =
        agent_prepare_options(&options) && succeeded("the session", rcl_init(0, NULL, &options, context));
    /* micro-ROS has a small pool of these: one leaked at each connection soon prevents the next. */
    tolerate(rcl_init_options_fini(&options));
    return opened;
}

static bool advertise(shoe_node *node, rcl_publisher_t *publisher, const rosidl_message_type_support_t *type,
                      const char *topic, bool reliable)
{
    rcl_publisher_options_t options = rcl_publisher_get_default_options();
    options.qos.reliability = reliable ? RMW_QOS_POLICY_RELIABILITY_RELIABLE : RMW_QOS_POLICY_RELIABILITY_BEST_EFFORT;
    return succeeded(topic, rcl_publisher_init(publisher, &node->node, type, topic, &options));
}

bool shoe_node_open(shoe_node *node, const char *leg_namespace)
{
    node->context = rcl_get_zero_initialized_context();
    node->node = rcl_get_zero_initialized_node();
    node->samples = node->phases = node->events = rcl_get_zero_initialized_publisher();
    if (!open_context(&node->context)) {
        return false;
    }
    const rcl_node_options_t options = rcl_node_get_default_options();
    const rcl_ret_t made = rcl_node_init(&node->node, "esp32_shoe", leg_namespace, &node->context, &options);
    const bool opened = succeeded("the node", made) &&
                        advertise(node, &node->samples, TYPE_OF(ShoeSample), "shoe/samples", false) &&
                        advertise(node, &node->phases, TYPE_OF(DiscretePhase), "gait/discrete_phase", false) &&
                        advertise(node, &node->events, TYPE_OF(GaitEvent), "gait/events", true) &&
                        agent_limit_wait(&node->events, EVENT_ACKNOWLEDGEMENT_MS);
    if (!opened) {
        shoe_node_close(node);
    }
    return opened;
}

static builtin_interfaces__msg__Time to_stamp(int64_t time_ns)
{
    return (builtin_interfaces__msg__Time){(int32_t)(time_ns / NS_PER_S), (uint32_t)(time_ns % NS_PER_S)};
}

void shoe_node_publish(shoe_node *node, const shoe_record *record, int64_t stamp_ns)
{
    const builtin_interfaces__msg__Time stamp = to_stamp(stamp_ns);
    const gait_detection *detection = &record->detection;

    gait_phase_msgs__msg__ShoeSample sample = {.stamp = stamp, .sequence = record->sequence};
    memcpy(sample.gyro, record->counts.gyro, sizeof sample.gyro);
    memcpy(sample.accel, record->counts.accel, sizeof sample.accel);
    tolerate(rcl_publish(&node->samples, &sample, NULL));

    const gait_phase_msgs__msg__DiscretePhase phase = {.stamp = stamp, .phase = (uint8_t)detection->phase};
    tolerate(rcl_publish(&node->phases, &phase, NULL));

    if (detection->event != GAIT_NO_EVENT) {
        const gait_phase_msgs__msg__GaitEvent event = {
            .stamp = to_stamp(stamp_ns - (int64_t)(1e9f * detection->event_age_s)),
            .detected_stamp = stamp,
            .event = (uint8_t)detection->event,
        };
        tolerate(rcl_publish(&node->events, &event, NULL));
    }
}

void shoe_node_close(shoe_node *node)
{
    agent_abandon(&node->context);
    if (node->node.impl) {
        tolerate(rcl_publisher_fini(&node->events, &node->node));
        tolerate(rcl_publisher_fini(&node->phases, &node->node));
        tolerate(rcl_publisher_fini(&node->samples, &node->node));
        tolerate(rcl_node_fini(&node->node));
    }
    tolerate(rcl_shutdown(&node->context));
    tolerate(rcl_context_fini(&node->context));
}
