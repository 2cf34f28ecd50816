"""What the one pipeline needs to know of the segment that its sensor is on."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Traits:
    name: str
    # How long the network's inputs remember gravity and velocity in motion. Changing them means training anew.
    gravity_memory_s: float
    velocity_memory_s: float
    # The segment is upright while it is quiet in stance. Otherwise it is upright on average.
    upright_when_quiet: bool
    # A smaller swing is not gait. Raising it silences more fidgets, and misses shorter steps.
    least_swing_rad: float
    # A mounting is nudged toward what the motion shows only within this. Raising it follows a circling swing astray.
    refinable_rad: float
    # Of gait that fits, to confirm a mounting. Raising it confirms fewer wrong ones, and gives confidence later.
    confirming_strides: float
