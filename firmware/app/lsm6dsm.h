/* ST's LSM6DSM at 104 Hz, ±2000 °/s and ±16 g, with a pulse on INT1 for each sample. */
#ifndef LSM6DSM_H
#define LSM6DSM_H

#include <stdbool.h>
#include <stdint.h>

#define LSM6DSM_RATE_HZ 104
/* 70 m°/s, ST's own figure: the range over 32768 would read 13 % low. */
#define LSM6DSM_RAD_PER_S_PER_COUNT 0.0012217305f

typedef struct {
    int16_t gyro[3], accel[3];
} lsm6dsm_counts;

/* Resets and sets up the sensor. False if it is absent or another chip. */
bool lsm6dsm_start(void);

bool lsm6dsm_read(lsm6dsm_counts *counts);

#endif
