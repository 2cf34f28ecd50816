"""What the simulated person does, and with what sensors."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from gait_phase_common.errors import InputError
from gait_phase_common.vocabulary import SIDES

GAIT_KINDS = ("walk", "run", "pause")
KINDS = ("stand", *GAIT_KINDS, "sit", "tap", "swing", "shift", "handle")
STYLES = ("normal", "shuffling", "flat-footed", "drop-foot")
LONGEST_S = 900.0

_SIDE_CHOICES = ("both", *SIDES)
_SPEED_LIMITS_MPS = {"walk": (0.1, 2.5), "run": (1.5, 6.0)}
_USUAL_SPEED_MPS = {"walk": 1.3, "run": 3.0}
_NUMBER = r"(\d+(?:\.\d*)?|\.\d+)"
_BOUT_TEXT = re.compile(rf"(seated-)?(?:(left|right)-)?([a-z]+):{_NUMBER}(?:@{_NUMBER})?")


def _check_range(name: str, value: float, low: float, high: float, unit: str = "") -> None:
    if not low <= value <= high:
        raise InputError(f"{name} is {value:g}; it must be from {low:g} to {high:g} {unit}".rstrip())


def _check_choice(name: str, value: str, choices: Sequence[str]) -> None:
    if value not in choices:
        raise InputError(f"{name} is {value!r}; it must be one of {', '.join(choices)}")


@dataclass(frozen=True)
class Bout:
    """One thing done for a while.

    `speed_mps` (by default 1.3 walking and 3 running) and `turn_rad_per_s` (positive to the left) apply to `walk` and
    `run`. `pause` freezes a walk mid-stride. `side` says which leg does a `tap`, `swing` or `handle`.
    """

    kind: str
    duration_s: float
    speed_mps: float = 0.0
    turn_rad_per_s: float = 0.0
    seated: bool = False
    side: str = "both"

    def __post_init__(self) -> None:
        _check_choice("the kind of bout", self.kind, KINDS)
        _check_choice(f"the side of {self.kind}", self.side, _SIDE_CHOICES)
        _check_range(f"the duration of {self.kind}", self.duration_s, 0.5, LONGEST_S, "s")
        _check_range(f"the turn of {self.kind}", self.turn_rad_per_s, -2, 2, "rad/s")
        if self.kind in _SPEED_LIMITS_MPS:
            object.__setattr__(self, "speed_mps", self.speed_mps or _USUAL_SPEED_MPS[self.kind])
            _check_range(f"the speed of {self.kind}", self.speed_mps, *_SPEED_LIMITS_MPS[self.kind], "m/s")
        elif self.speed_mps or self.turn_rad_per_s:
            raise InputError(f"{self.kind} takes no speed or turn; only walk and run do")
        if self.seated and self.kind in ("stand", *GAIT_KINDS):
            raise InputError(f"{self.kind} cannot be done seated")
        object.__setattr__(self, "seated", self.seated or self.kind == "sit")


@dataclass(frozen=True)
class Scenario:
    """Bouts in order. Noise and bias are standard deviations; `ringing` scales the shaking after each impact."""

    bouts: Sequence[Bout] = (Bout("stand", 3), Bout("walk", 24), Bout("stand", 3))
    rate_hz: float = 100.0
    style: str = "normal"
    affected_side: str = "both"
    gyro_noise_rad_per_s: float = 0.005
    accel_noise_mps2: float = 0.04
    gyro_bias_rad_per_s: float = 0.003
    accel_bias_mps2: float = 0.02
    ringing: float = 1.0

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
        kinds = ["", *(bout.kind for bout in self.bouts), ""]
        for before, kind, after in zip(kinds, kinds[1:], kinds[2:], strict=False):
            if kind == "pause" and (before, after) != ("walk", "walk"):
                raise InputError("a pause must lie between two walk bouts")

    @property
    def duration_s(self) -> float:
        return sum(bout.duration_s for bout in self.bouts)


def parse_bouts(text: str) -> tuple[Bout, ...]:
    """Read bouts written as `stand:3,walk:20@1.3,seated-left-tap:5`: kind, seconds, and speed in m/s."""
    bouts = []
    for item in text.split(","):
        match = _BOUT_TEXT.fullmatch(item.strip())
        if not match:
            raise InputError(f"cannot read the bout {item!r}; write KIND:SECONDS or KIND:SECONDS@SPEED, as walk:20@1.3")
        seated, side, kind, seconds, speed = match.groups()
        if speed and float(speed) == 0:
            raise InputError(f"the bout {item!r} has no speed; write stand:{seconds}")
        bouts.append(Bout(kind, float(seconds), float(speed or 0), seated=bool(seated), side=side or "both"))
    return tuple(bouts)
