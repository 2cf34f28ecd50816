"""Drivers that turn a device's bytes, or a recording, into sensor_msgs/Imu."""
