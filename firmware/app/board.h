/* What the application needs of its hardware: esp32/main/board.c, or host/ with a recording as the sensor. */
#ifndef BOARD_H
#define BOARD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "shoe_record.h"

/* Holds 0.6 s of samples. */
#define BOARD_QUEUE_LENGTH 64

/* Since the start; it never jumps. */
int64_t board_time_ns(void);
void board_sleep_ms(int duration_ms);
void board_log(const char *text);
void board_set_haptic(bool on);

/* The sensor's registers. False if it does not answer. */
bool board_sensor_read(uint8_t first_register, uint8_t *values, size_t count);
bool board_sensor_write(uint8_t sensor_register, uint8_t value);

/* Returns how many data-ready pulses have come since the last call, and gives the time of the newest.
 * Zero means that none came within the timeout.
 */
uint32_t board_await_data_ready(int timeout_ms, int64_t *time_ns);

/* From the sensing task to the uplink task. Putting never waits: a full queue drops the record. */
void board_queue_put(const shoe_record *record);
bool board_queue_take(shoe_record *record, int timeout_ms);

#endif
