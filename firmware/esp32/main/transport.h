/* The link to the agent: transport_udp.c or transport_serial.c.
 *
 * Both are custom transports, because micro-ROS's own are chosen in app-colcon.meta, where Kconfig has no say.
 */
#ifndef TRANSPORT_H
#define TRANSPORT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct uxrCustomTransport;

extern const bool TRANSPORT_NEEDS_FRAMING;

/* Once, before the others. */
void transport_start(void);

bool transport_open(struct uxrCustomTransport *transport);
bool transport_close(struct uxrCustomTransport *transport);
size_t transport_write(struct uxrCustomTransport *transport, const uint8_t *bytes, size_t count, uint8_t *error);
size_t transport_read(struct uxrCustomTransport *transport, uint8_t *bytes, size_t count, int timeout_ms,
                      uint8_t *error);

#endif
