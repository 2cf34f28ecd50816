"""Units as people write them, and what the readings themselves show of their units."""

import math
import re
import unicodedata
from collections.abc import Iterable
from statistics import median, quantiles
from typing import NamedTuple

from gait_phase_common.samples import STANDARD_GRAVITY_MPS2, Vector

NS_PER_S = 1_000_000_000


class Unit(NamedTuple):
    quantity: str
    name: str
    in_si: float


RAD_PER_S = Unit("gyro", "rad/s", 1.0)
DEG_PER_S = Unit("gyro", "deg/s", math.pi / 180)
M_PER_S2 = Unit("accel", "m/s2", 1.0)
G = Unit("accel", "g", STANDARD_GRAVITY_MPS2)
SECOND, MILLISECOND, MICROSECOND, NANOSECOND = TIME_UNITS = tuple(
    Unit("time", name, in_si) for name, in_si in (("s", 1.0), ("ms", 1e-3), ("us", 1e-6), ("ns", 1e-9))
)
SI = {"gyro": RAD_PER_S, "accel": M_PER_S2, "time": SECOND}

_S = "(s|secs?|seconds?)"
_PER_S = f"(per|p)?{_S}1?"
# Matched against a unit's letters and digits alone.
_SPELLINGS = {
    RAD_PER_S: f"rad(ians?|s)?{_PER_S}",
    DEG_PER_S: f"(d|degs?|degrees?|o){_PER_S}",
    Unit("gyro", "mdeg/s", math.pi / 180_000): f"m(d|deg){_PER_S}",
    M_PER_S2: f"(m|meters?|metres?)(per|p)?{_S}(2|s|squared)",
    G: "gs?|gn|gforce",
    Unit("accel", "mg", STANDARD_GRAVITY_MPS2 / 1000): "mg|millig",
    SECOND: _S,
    MILLISECOND: f"m{_S}|milli{_S}",
    MICROSECOND: f"u{_S}|micro{_S}",
    NANOSECOND: f"n{_S}|nano{_S}",
}

# No worn gyro reads this many rad/s (2,900 deg/s), and every walking leg turns faster than this many deg/s.
IMPOSSIBLE_RAD_PER_S = 50.0
_FASTEST_LIMB_RAD_PER_S = 25.0
_FASTEST_GYRO_DEG_PER_S = 7000.0
_MOVING_SPREAD_G = 0.05
_ENOUGH_MOVING_BLOCKS = 20
FEWEST_COUNTS_PER_G = 50


def epoch_unit(time: float) -> Unit | None:
    """The unit in which this is a time since the epoch, from 2001 to 2096."""
    return next((unit for unit in TIME_UNITS if 1e9 < time * unit.in_si < 4e9), None)


def to_ns(time_s: float) -> int:
    """Whole seconds are taken apart first, which keeps times since the epoch exact."""
    whole_s = math.floor(time_s)
    return whole_s * NS_PER_S + round((time_s - whole_s) * NS_PER_S)


def parse_unit(text: str, quantity: str) -> Unit | None:
    """The unit of `quantity` that `text` spells, if any."""
    plain = unicodedata.normalize("NFKC", text).lower().replace("°", "deg").replace("\u03bc", "u")
    letters = re.sub("[^a-z0-9]", "", plain)
    for unit, spelling in _SPELLINGS.items():
        if unit.quantity == quantity and re.fullmatch(spelling, letters):
            return unit
    return None


def unit_names(quantity: str) -> str:
    return ", ".join(unit.name for unit in _SPELLINGS if unit.quantity == quantity)


def sizes(vectors: Iterable[Vector], factor: float = 1.0) -> list[float]:
    """The lengths of those vectors that are finite and not a device's all-zero filler."""
    return [abs(factor) * size for vector in vectors if 0 < (size := math.hypot(*vector)) < math.inf]


def advice_on_counts(quantity: str, gravity: float) -> str:
    if quantity == "gyro":
        return "give --gyro-unit deg/s --gyro-scale 1/COUNTS, with the data sheet's counts for one deg/s"
    usual = min((1000, 2 ** round(math.log2(gravity))), key=lambda counts: abs(counts - gravity))
    return f"give --accel-unit g --accel-scale 1/{usual if abs(usual / gravity - 1) < 0.1 else 'COUNTS'}"


def accel_unit_shown(accel_sizes: list[float]) -> Unit | None:
    """The unit in which the readings hold gravity: about 1 g at rest, and up to 3 g on a running foot."""
    if not accel_sizes:
        return None
    # A reading without gravity also has a size near 1, but unlike gravity it is often far smaller.
    low, middle = quantiles(accel_sizes, n=4)[0] if len(accel_sizes) > 1 else accel_sizes[0], median(accel_sizes)
    for unit in (M_PER_S2, G):
        one_g = STANDARD_GRAVITY_MPS2 / unit.in_si
        if low > 0.55 * one_g and 0.8 * one_g < middle < 3.5 * one_g:
            return unit
    return None


def gyro_unit_shown(blocks: Iterable[tuple[list[float], list[float]]]) -> Unit | None:
    """The unit that blocks of gyro and accelerometer sizes prove. Readings at rest prove nothing."""
    fastest, moving_blocks = 0.0, 0
    for gyro_sizes, accel_sizes in blocks:
        if min(len(gyro_sizes), len(accel_sizes)) < 20:
            continue
        # Not the very largest, which may be a glitch.
        fastest = max(fastest, sorted(gyro_sizes)[-5])
        low, middle, high = quantiles(accel_sizes, n=4)
        moving_blocks += high - low > _MOVING_SPREAD_G * middle
        if moving_blocks >= _ENOUGH_MOVING_BLOCKS:
            break
    if IMPOSSIBLE_RAD_PER_S < fastest < _FASTEST_GYRO_DEG_PER_S:
        return DEG_PER_S
    return RAD_PER_S if moving_blocks and fastest < _FASTEST_LIMB_RAD_PER_S else None
