#include "lsm6dsm.h"

#include "board.h"

enum { DRDY_PULSE_CFG = 0x0B, INT1_CTRL = 0x0D, WHO_AM_I = 0x0F, CTRL1_XL, CTRL2_G, CTRL3_C, OUTX_L_G = 0x22 };
enum { IDENTITY = 0x6A, SOFTWARE_RESET = 0x01, RESET_MS = 20, GYRO_SETTLING_MS = 100 };

static const struct {
    uint8_t address, value;
} SETTINGS[] = {
    {CTRL3_C, 0x44},        /* whole samples, in one read */
    {DRDY_PULSE_CFG, 0x80}, /* pulses: a latched line would stay high for ever after one missed read */
    {INT1_CTRL, 0x02},      /* the gyro's data-ready */
    {CTRL1_XL, 0x44},       /* 104 Hz, ±16 g */
    {CTRL2_G, 0x4C},        /* 104 Hz, ±2000 °/s */
};

static bool holds(uint8_t address, uint8_t expected)
{
    uint8_t value;
    return board_sensor_read(address, &value, 1) && value == expected;
}

bool lsm6dsm_start(void)
{
    if (!holds(WHO_AM_I, IDENTITY) || !board_sensor_write(CTRL3_C, SOFTWARE_RESET)) {
        return false;
    }
    board_sleep_ms(RESET_MS);
    for (size_t index = 0; index < sizeof SETTINGS / sizeof *SETTINGS; index++) {
        const uint8_t address = SETTINGS[index].address, value = SETTINGS[index].value;
        if (!board_sensor_write(address, value) || !holds(address, value)) {
            return false;
        }
    }
    board_sleep_ms(GYRO_SETTLING_MS);
    return true;
}

static int16_t little_endian(const uint8_t *bytes)
{
    const int32_t word = bytes[0] | bytes[1] << 8;
    return (int16_t)(word > INT16_MAX ? word - 0x10000 : word);
}

bool lsm6dsm_read(lsm6dsm_counts *counts)
{
    uint8_t block[12];
    if (!board_sensor_read(OUTX_L_G, block, sizeof block)) {
        return false;
    }
    for (int axis = 0; axis < 3; axis++) {
        counts->gyro[axis] = little_endian(block + 2 * axis);
        counts->accel[axis] = little_endian(block + 6 + 2 * axis);
    }
    return true;
}
