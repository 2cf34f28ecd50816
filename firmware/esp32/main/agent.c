/* agent.h on micro-ROS: every rmw_uros call is here. */
#include "agent.h"

#include <rmw_microros/rmw_microros.h>

#include "esp_err.h"
#include "esp_mac.h"
#include "sdkconfig.h"

#include "start.h"
#include "transport.h"

static uint32_t client_key;

void agent_start(void)
{
    /* With a key of its own that stays the same, a returning shoe replaces its old session and no other shoe's. */
    uint8_t mac[8];
    ESP_ERROR_CHECK(esp_read_mac(mac, ESP_MAC_WIFI_STA));
    client_key = 0x80000000u | (uint32_t)mac[2] << 24 | (uint32_t)mac[3] << 16 | (uint32_t)mac[4] << 8 | mac[5];

    transport_start();
    const rmw_ret_t result = rmw_uros_set_custom_transport(TRANSPORT_NEEDS_FRAMING, NULL, transport_open,
                                                           transport_close, transport_write, transport_read);
    ESP_ERROR_CHECK(result == RMW_RET_OK ? ESP_OK : ESP_FAIL);
}

bool agent_prepare_options(rcl_init_options_t *options)
{
    return rcl_init_options_set_domain_id(options, CONFIG_SHOE_DOMAIN_ID) == RCL_RET_OK &&
           rmw_uros_options_set_client_key(client_key, rcl_init_options_get_rmw_init_options(options)) == RMW_RET_OK;
}

bool agent_ping(int timeout_ms) { return rmw_uros_ping_agent(timeout_ms, 1) == RMW_RET_OK; }

bool agent_read_clock(int timeout_ms, int64_t *epoch_ns)
{
    if (rmw_uros_sync_session(timeout_ms) != RMW_RET_OK) {
        return false;
    }
    *epoch_ns = rmw_uros_epoch_nanos();
    return true;
}

bool agent_limit_wait(rcl_publisher_t *publisher, int timeout_ms)
{
    return rmw_uros_set_publisher_session_timeout(rcl_publisher_get_rmw_handle(publisher), timeout_ms) == RMW_RET_OK;
}

void agent_abandon(rcl_context_t *context)
{
    (void)rmw_uros_set_context_entity_destroy_session_timeout(rcl_context_get_rmw_context(context), 0);
}
