"""What the simulated person does, and with what sensors."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from gait_phase_common.errors import InputError
from gait_phase_common.vocabulary import GROUNDS, SIDES, Task

# The usual speed of each kind of stepping, and its limits. On stairs it is the horizontal speed.
_SPEEDS_MPS = {
    "walk": (1.3, 0.1, 2.5),
    "run": (3.0, 1.5, 6.0),
    "pivot": (0.25, 0.01, 0.8),
    "sidestep": (0.3, 0.05, 0.8),
    "ramp_up": (1.0, 0.2, 1.8),
    "ramp_down": (1.0, 0.2, 1.8),
    "stairs_up": (0.48, 0.15, 0.85),
    "stairs_down": (0.55, 0.15, 0.85),
}
GAIT_KINDS = (*_SPEEDS_MPS, "pause")
KINDS = ("stand", *GAIT_KINDS, "sit", "tap", "swing", "shift", "handle")
STYLES = ("normal", "shuffling", "flat-footed", "drop-foot", "toe-walking")
SHOE_PLACES = ("instep", "heel", "toe")
LONGEST_S = 900.0

_SIDE_CHOICES = ("both", *SIDES)
_USUAL_SLOPE_RAD = math.radians(8)
_GROUNDS = {ground.word: ground for ground in GROUNDS}
_NUMBER = r"(\d+(?:\.\d*)?|\.\d+)"
_BOUT_TEXT = re.compile(rf"(seated-)?(?:(left|right)-)?([a-z_]+):{_NUMBER}(?:@{_NUMBER})?(?:/{_NUMBER})?")


def _check_range(name: str, value: float, low: float, high: float, unit: str = "") -> None:
    if not low <= value <= high:
        raise InputError(f"{name} is {value:g}; it must be from {low:g} to {high:g} {unit}".rstrip())


def _check_choice(name: str, value: str, choices: Sequence[str]) -> None:
    if value not in choices:
        raise InputError(f"{name} is {value!r}; it must be one of {', '.join(choices)}")


@dataclass(frozen=True)
class Bout:
    """One thing done for a while.

    `speed_mps` and `turn_rad_per_s` (positive to the left) apply to the kinds that step, and `slope_rad` to ramps; zero
    means the usual. `pause` freezes a walk mid-stride. `side` says which leg does a `tap`, `swing` or `handle`, and
    which way a `pivot` or `sidestep` goes.
    """

    kind: str
    duration_s: float
    speed_mps: float = 0.0
    turn_rad_per_s: float = 0.0
    seated: bool = False
    side: str = "both"
    slope_rad: float = 0.0

    def __post_init__(self) -> None:
        _check_choice("the kind of bout", self.kind, KINDS)
        _check_choice(f"the side of {self.kind}", self.side, _SIDE_CHOICES)
        _check_range(f"the duration of {self.kind}", self.duration_s, 0.5, LONGEST_S, "s")
        fastest_rad_per_s = 3.5 if self.kind == "pivot" else 2
        if self.kind == "pivot" and not self.turn_rad_per_s:
            object.__setattr__(self, "turn_rad_per_s", math.pi / self.duration_s * (-1 if self.side == "right" else 1))
        _check_range(f"the turn of {self.kind}", self.turn_rad_per_s, -fastest_rad_per_s, fastest_rad_per_s, "rad/s")
        if self.kind in _SPEEDS_MPS:
            usual_mps, slowest_mps, fastest_mps = _SPEEDS_MPS[self.kind]
            object.__setattr__(self, "speed_mps", self.speed_mps or usual_mps)
            _check_range(f"the speed of {self.kind}", self.speed_mps, slowest_mps, fastest_mps, "m/s")
        elif self.speed_mps or self.turn_rad_per_s:
            raise InputError(f"{self.kind} takes no speed or turn; only {', '.join(_SPEEDS_MPS)} do")
        if self.kind.startswith("ramp"):
            object.__setattr__(self, "slope_rad", self.slope_rad or _USUAL_SLOPE_RAD)
            _check_range(f"the slope of {self.kind}", round(math.degrees(self.slope_rad), 6), 1, 18, "degrees")
        elif self.slope_rad:
            raise InputError(f"{self.kind} takes no slope; only ramps do")
        if self.seated and self.kind in ("stand", *GAIT_KINDS):
            raise InputError(f"{self.kind} cannot be done seated")
        object.__setattr__(self, "seated", self.seated or self.kind == "sit")

    @property
    def ground(self) -> Task:
        return _GROUNDS.get(self.kind, Task.LEVEL)


@dataclass(frozen=True)
class Scenario:
    """Bouts in order. Noise and bias are standard deviations; `ringing` scales the shaking after each impact.

    `softness` is that of the shoe sensor's mount, from 0 to 1: a soft one rebounds as the forefoot lands.
    """

    bouts: Sequence[Bout] = (Bout("stand", 3), Bout("walk", 24), Bout("stand", 3))
    rate_hz: float = 100.0
    style: str = "normal"
    affected_side: str = "both"
    gyro_noise_rad_per_s: float = 0.005
    accel_noise_mps2: float = 0.04
    gyro_bias_rad_per_s: float = 0.003
    accel_bias_mps2: float = 0.02
    ringing: float = 1.0
    softness: float = 0.0
    shoe_place: str = "instep"

    def __post_init__(self) -> None:
        object.__setattr__(self, "bouts", tuple(self.bouts))
        _check_range("the total duration", self.duration_s, 0.5, LONGEST_S, "s")
        _check_range("the rate", self.rate_hz, 15, 1000, "Hz")
        _check_choice("the style", self.style, STYLES)
        _check_choice("the affected side", self.affected_side, _SIDE_CHOICES)
        _check_range("the gyro noise", self.gyro_noise_rad_per_s, 0, 1, "rad/s")
        _check_range("the gyro bias", self.gyro_bias_rad_per_s, 0, 1, "rad/s")
        _check_range("the accelerometer noise", self.accel_noise_mps2, 0, 5, "m/s²")
        _check_range("the accelerometer bias", self.accel_bias_mps2, 0, 5, "m/s²")
        _check_range("the ringing", self.ringing, 0, 5)
        _check_range("the softness", self.softness, 0, 1)
        _check_choice("the shoe sensor's place", self.shoe_place, SHOE_PLACES)
        kinds = ["", *(bout.kind for bout in self.bouts), ""]
        for before, kind, after in zip(kinds, kinds[1:], kinds[2:], strict=False):
            if kind == "pause" and (before, after) != ("walk", "walk"):
                raise InputError("a pause must lie between two walk bouts")

    @property
    def duration_s(self) -> float:
        return sum(bout.duration_s for bout in self.bouts)


def parse_bouts(text: str) -> tuple[Bout, ...]:
    """Read bouts written as `stand:3,seated-left-tap:5,ramp_up:9@1.1/8`: kind, seconds, m/s and degrees."""
    bouts = []
    for item in text.split(","):
        match = _BOUT_TEXT.fullmatch(item.strip())
        if not match:
            raise InputError(f"cannot read the bout {item!r}; write KIND:SECONDS or KIND:SECONDS@SPEED, as walk:20@1.3")
        seated, side, kind, seconds, speed, slope = match.groups()
        if speed and float(speed) == 0:
            raise InputError(f"the bout {item!r} has no speed; write stand:{seconds}")
        slope_rad = math.radians(float(slope or 0))
        bouts.append(Bout(kind, float(seconds), float(speed or 0), 0.0, bool(seated), side or "both", slope_rad))
    return tuple(bouts)
