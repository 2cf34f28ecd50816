"""The words that every package shares. A test holds the messages and the firmware to their numbers."""

from enum import IntEnum

SIDES = ("left", "right")
SEGMENTS = ("shoe", "thigh")


class _Word(IntEnum):
    """Numbered as the constants of gait_phase_msgs, and written in files as the lower-case name."""

    @property
    def word(self) -> str:
        return self.name.lower()


class Phase(_Word):
    UNKNOWN = 0
    INITIAL_STANCE = 1
    TERMINAL_STANCE = 2
    SWING = 3
    STANCE = 4


class Event(_Word):
    HEEL_STRIKE = 1
    HEEL_OFF = 2
    TOE_OFF = 3


class Activity(_Word):
    UNKNOWN = 0
    STILL = 1
    WALKING = 2
    RUNNING = 3
    OTHER = 4
