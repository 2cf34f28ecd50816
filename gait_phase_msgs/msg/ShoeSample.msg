# One reading of the ESP32 shoe's IMU, in the sensor's own axes. 22 bytes, so that a slow serial line carries them all.

float64 GYRO_RAD_PER_S_PER_COUNT=0.0012217304763960308  # 70 mdeg/s
float64 ACCEL_MPS2_PER_COUNT=0.0047856452               # 0.488 mg

builtin_interfaces/Time stamp  # of the sample
uint16 sequence                # counts the sensor's samples and wraps; a gap is a loss
int16[3] gyro
int16[3] accel
