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


class Task(_Word):
    UNKNOWN = 0
    LEVEL = 1
    RAMP_UP = 2
    RAMP_DOWN = 3
    STAIRS_UP = 4
    STAIRS_DOWN = 5
    STANDING = 6
    SITTING = 7
    STANDING_UP = 8
    SITTING_DOWN = 9
    OTHER = 10


RAMPS = (Task.RAMP_UP, Task.RAMP_DOWN)
STAIRS = (Task.STAIRS_UP, Task.STAIRS_DOWN)
GROUNDS = (Task.LEVEL, *RAMPS, *STAIRS)  # the tasks of a step
# As a recording's `mode` column has them.
MODE_WORDS = {task: task.word for task in Task} | {
    Task.STANDING: "stand",
    Task.SITTING: "sit",
    Task.STANDING_UP: "stand_up",
    Task.SITTING_DOWN: "sit_down",
}

# The event that ends each phase, and the phase that follows.
ORDER = {
    Phase.INITIAL_STANCE: (Event.HEEL_OFF, Phase.TERMINAL_STANCE),
    Phase.TERMINAL_STANCE: (Event.TOE_OFF, Phase.SWING),
    Phase.SWING: (Event.HEEL_STRIKE, Phase.INITIAL_STANCE),
}
