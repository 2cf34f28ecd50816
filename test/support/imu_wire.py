"""The bytes that sensors send, written from their makers' layouts without any of the drivers' code.

Gyro and accel are given as the driver should publish them: rad/s and m/s², x forward, y left, z up.
"""

import math
import struct

G = 9.80665


def swaying(number):
    """The gyro and accel of a level sensor that is never quite still. Accel x counts the samples, in steps of 2 mg."""
    return (0.1, 0.2 * math.sin(number / 10), -0.3), (number % 250 * 0.002 * G, 0.05, G)


def number_of(accel_x):
    """Which sample of `swaying` this is, modulo 250."""
    return round(accel_x / (0.002 * G))


def mip_packet(descriptor_set, *fields):
    """Each field is (code, data)."""
    payload = b"".join(bytes([len(data) + 2, code]) + data for code, data in fields)
    packet = bytes([0x75, 0x65, descriptor_set, len(payload)]) + payload
    a = b = 0
    for byte in packet:
        a = (a + byte) % 256
        b = (b + a) % 256
    return packet + bytes([a, b])


def mip_sample(gyro, accel, time_s, codes=(0x04, 0x05, 0xD5)):
    """With code 0A, the orientation is level and facing north."""
    data = {
        0x04: struct.pack(">3f", accel[0] / G, -accel[1] / G, -accel[2] / G),
        0x05: struct.pack(">3f", gyro[0], -gyro[1], -gyro[2]),
        0x0A: struct.pack(">4f", 1, 0, 0, 0),
        0x12: struct.pack(">dHH", time_s % 604_800, int(time_s // 604_800), 0),
        0xD5: struct.pack(">Q", round(time_s * 1e9)),
    }
    return mip_packet(0x80, *((code, data[code]) for code in codes))


def _wit_words(values, full_scale):
    return struct.pack("<3h", *(max(-32768, min(32767, round(value / full_scale * 32768))) for value in values))


def wit_frame(kind, data):
    frame = bytes([0x55, kind]) + data.ljust(8, b"\0")
    return frame + bytes([sum(frame) % 256])


def wit_short_sample(gyro, accel, angles_deg=(0, 0, 90)):
    """Three 11-byte frames."""
    return (
        wit_frame(0x51, _wit_words(accel, 16 * G))
        + wit_frame(0x52, _wit_words(gyro, math.radians(2000)))
        + wit_frame(0x53, _wit_words(angles_deg, 180))
    )


def wit_long_sample(gyro, accel, angles_deg=(0, 0, 90)):
    """One 20-byte frame."""
    return b"\x55\x61" + _wit_words(accel, 16 * G) + _wit_words(gyro, math.radians(2000)) + _wit_words(angles_deg, 180)


def csv_line(gyro, accel):
    """In the default columns and units."""
    return (",".join(f"{value:.5f}" for value in (*accel, *gyro)) + "\r\n").encode()
