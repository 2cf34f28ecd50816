"""Run as a program: LSL outlets that send, until their input closes, samples stamped 80 ms before they are pushed.

The gyro's z carries the system time of the stamp, within the minute, so a reader can check its own.
"""

import select
import sys
import time

import pylsl

RATE_HZ, LATE_S = 100, 0.08


def outlet(name, channels):
    info = pylsl.StreamInfo(name, "IMU", len(channels), RATE_HZ, "double64", f"{name}-1")
    described = info.desc().append_child("channels")
    for label, unit in channels:
        described.append_child("channel").append_child_value("label", label).append_child_value("unit", unit)
    return pylsl.StreamOutlet(info)


def main():
    kinds = (("Gyro", "degrees/second"), ("Acc", "g"))
    labelled = outlet("foot", [("Clock", ""), *((f"{kind}_{axis}", unit) for kind, unit in kinds for axis in "XYZ")])
    bare, bunched = outlet("bare", [("", "")] * 7), outlet("bunched", [("", "")] * 7)
    start_s, to_system_s, number = pylsl.local_clock(), time.time() - pylsl.local_clock(), 0
    print(flush=True)
    while not select.select([sys.stdin], [], [], max(0, start_s + number / RATE_HZ - pylsl.local_clock()))[0]:
        stamp_s = start_s + number / RATE_HZ - LATE_S
        sample = [0.0, 90.0, 0.0, (stamp_s + to_system_s) % 60, 0.0, 0.0, 1.0]
        labelled.push_sample(sample, stamp_s)
        bare.push_sample(sample, stamp_s)
        for _ in range(4 * (number % 4 == 0)):
            bunched.push_sample(sample)
        number += 1


if __name__ == "__main__":
    main()
