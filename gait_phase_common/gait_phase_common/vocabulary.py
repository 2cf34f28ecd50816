"""The words that every package shares. A test holds the messages and the firmware to their numbers."""

from enum import IntEnum

SIDES = ("left", "right")
SEGMENTS = ("shoe", "shank", "thigh")  # from the ground up, which is also the order of their say in a leg's estimate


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


# The event that ends each phase, and the phase that follows.
ORDER = {
    Phase.INITIAL_STANCE: (Event.HEEL_OFF, Phase.TERMINAL_STANCE),
    Phase.TERMINAL_STANCE: (Event.TOE_OFF, Phase.SWING),
    Phase.SWING: (Event.HEEL_STRIKE, Phase.INITIAL_STANCE),
}
