"""Stamps as whole nanoseconds, which unlike float seconds stay exact since the epoch."""

from builtin_interfaces.msg import Time

NS_PER_S = 1_000_000_000


def to_ns(stamp: Time) -> int:
    return int(stamp.sec * NS_PER_S + stamp.nanosec)


def from_ns(time_ns: int) -> Time:
    sec, nanosec = divmod(time_ns, NS_PER_S)
    return Time(sec=sec, nanosec=nanosec)
