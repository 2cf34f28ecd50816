#include "recorded_sensor.h"

#include <string.h>

#include "board.h"

#define NS_PER_MS INT64_C(1000000)
#define PERIOD_NS (INT64_C(1000000000) / 104)

/* From ST's register map, and on purpose not shared with the driver that is tested against it. */
enum { PULSE_CFG = 0x0B, INT1_CTRL = 0x0D, WHO_AM_I = 0x0F, CTRL1_XL = 0x10, CTRL2_G = 0x11, CTRL3_C = 0x12 };
enum { FIRST_OUTPUT = 0x22, REGISTERS = 0x80 };

static FILE *recording;
static uint8_t registers[REGISTERS];
static bool has_power, has_begun, has_ended;
static int64_t sample_ns;

static void reset_registers(void)
{
    memset(registers, 0, sizeof registers);
    registers[WHO_AM_I] = 0x6A;
    registers[CTRL3_C] = 0x04;
}

/* With the rate and ranges that the counts are in, and a pulse on INT1. */
static bool is_streaming(void)
{
    const bool signals = (registers[INT1_CTRL] & 0x03) && (registers[PULSE_CFG] & 0x80);
    return signals && registers[CTRL1_XL] == 0x44 && registers[CTRL2_G] == 0x4C && registers[CTRL3_C] == 0x44;
}

static void play_next_line(void)
{
    char line[128];
    int counts[6];
    sample_ns += PERIOD_NS;
    has_ended = !fgets(line, sizeof line, recording);
    has_power = !has_ended && sscanf(line, "%6d %6d %6d %6d %6d %6d", &counts[0], &counts[1], &counts[2], &counts[3],
                                     &counts[4], &counts[5]) == 6;
    if (!has_power) {
        reset_registers();
        return;
    }
    for (int index = 0; index < 6; index++) {
        registers[FIRST_OUTPUT + 2 * index] = (uint8_t)counts[index];
        registers[FIRST_OUTPUT + 2 * index + 1] = (uint8_t)((unsigned)counts[index] >> 8);
    }
}

/* The walk goes on while the sensor is not streaming. */
static void catch_up(void)
{
    while (has_begun && !has_ended && !is_streaming() && sample_ns + PERIOD_NS <= board_time_ns()) {
        play_next_line();
    }
}

void recorded_sensor_open(FILE *counts)
{
    recording = counts;
    has_power = true;
    reset_registers();
}

bool recorded_sensor_has_ended(void) { return has_ended; }

bool board_sensor_read(uint8_t first_register, uint8_t *values, size_t count)
{
    catch_up();
    if (!has_power || first_register + count > REGISTERS) {
        return false;
    }
    memcpy(values, registers + first_register, count);
    return true;
}

bool board_sensor_write(uint8_t sensor_register, uint8_t value)
{
    catch_up();
    if (!has_power || sensor_register >= REGISTERS) {
        return false;
    }
    registers[sensor_register] = value;
    if (registers[CTRL3_C] & 0x01) {
        reset_registers();
    }
    return true;
}

/* A busy computer makes it late, but loses no sample and changes no time: results do not depend on the load. */
uint32_t board_await_data_ready(int timeout_ms, int64_t *time_ns)
{
    if (is_streaming()) {
        if (!has_begun) {
            has_begun = true;
            sample_ns = board_time_ns();
        }
        play_next_line();
    }
    if (!is_streaming()) {
        board_sleep_ms(timeout_ms);
        return 0;
    }
    const int64_t early_ns = sample_ns - board_time_ns();
    if (early_ns > 0) {
        board_sleep_ms((int)(early_ns / NS_PER_MS) + 1);
    }
    *time_ns = sample_ns;
    return 1;
}
