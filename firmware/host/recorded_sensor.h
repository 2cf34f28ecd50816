/* An LSM6DSM that plays a recording: the sensor's part of board.h, on the clock of the rest of it.
 *
 * Each line of the file is one sample at 104 Hz: gyro x, y, z and accel x, y, z in counts. With any other text, such
 * as `off`, the sensor has no power for that sample. The recording waits until the sensor is first set up.
 */
#ifndef RECORDED_SENSOR_H
#define RECORDED_SENSOR_H

#include <stdbool.h>
#include <stdio.h>

void recorded_sensor_open(FILE *counts);

bool recorded_sensor_has_ended(void);

#endif
