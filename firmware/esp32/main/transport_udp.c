#include "transport.h"

#include <stdlib.h>

#include "esp_log.h"
#include "esp_wifi.h"
#include "lwip/sockets.h"
#include "sdkconfig.h"
#include "uros_network_interfaces.h"

const bool TRANSPORT_NEEDS_FRAMING = false;

static struct sockaddr_in agent_address;
static int agent_socket = -1;

void transport_start(void)
{
    const int port = atoi(CONFIG_MICRO_ROS_AGENT_PORT);
    const bool address_is_valid = port > 0 && port <= UINT16_MAX &&
                                  lwip_inet_pton(AF_INET, CONFIG_MICRO_ROS_AGENT_IP, &agent_address.sin_addr) == 1;
    ESP_ERROR_CHECK(address_is_valid ? ESP_OK : ESP_ERR_INVALID_ARG);
    agent_address.sin_family = AF_INET;
    agent_address.sin_port = lwip_htons((uint16_t)port);

    esp_log_level_set("wifi_station_netif", ESP_LOG_WARN); /* it would print the Wi-Fi password */
    ESP_ERROR_CHECK(uros_network_interface_initialize());
#if CONFIG_MICRO_ROS_ESP_NETIF_WLAN
    /* A dozing radio hears the agent only at a beacon, too late for every reply. */
    ESP_ERROR_CHECK(esp_wifi_set_ps(WIFI_PS_NONE));
#endif
}

bool transport_open(struct uxrCustomTransport *transport)
{
    agent_socket = lwip_socket(AF_INET, SOCK_DGRAM, 0);
    if (agent_socket >= 0 && lwip_connect(agent_socket, (struct sockaddr *)&agent_address, sizeof agent_address)) {
        transport_close(transport);
    }
    return agent_socket >= 0;
}

bool transport_close(struct uxrCustomTransport *transport)
{
    (void)transport;
    const bool closed = agent_socket < 0 || lwip_close(agent_socket) == 0;
    agent_socket = -1;
    return closed;
}

size_t transport_write(struct uxrCustomTransport *transport, const uint8_t *bytes, size_t count, uint8_t *error)
{
    (void)transport;
    const ssize_t sent = lwip_send(agent_socket, bytes, count, MSG_DONTWAIT);
    *error = sent < 0;
    return sent < 0 ? 0 : (size_t)sent;
}

size_t transport_read(struct uxrCustomTransport *transport, uint8_t *bytes, size_t count, int timeout_ms,
                      uint8_t *error)
{
    (void)transport;
    struct pollfd waiting = {.fd = agent_socket, .events = POLLIN};
    const int ready = lwip_poll(&waiting, 1, timeout_ms > 0 ? timeout_ms : 0);
    const ssize_t received = ready > 0 ? lwip_recv(agent_socket, bytes, count, MSG_DONTWAIT) : ready;
    *error = received < 0;
    return received < 0 ? 0 : (size_t)received;
}
