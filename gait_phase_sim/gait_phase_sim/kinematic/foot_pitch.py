"""A shoe's pitch through one step, and the events that it shows."""

from typing import NamedTuple

import numpy as np
from scipy.interpolate import PchipInterpolator

from gait_phase_common.samples import Array
from gait_phase_common.vocabulary import STAIRS, Task
from gait_phase_sim.kinematic.body import Body
from gait_phase_sim.kinematic.manners import FootManner
from gait_phase_sim.kinematic.steps import Person, PlannedStep

# How long each event comes before the zero crossing of pitch rate, as motion capture and insoles show it.
_HEEL_STRIKE_LEAD_S = 0.008
_TOE_OFF_LEAD_S = {False: 0.020, True: 0.115}
_HEEL_OFF_RAD_PER_S = 0.5
# A forefoot runner's toes stop rising this long before they land, and point this far down.
_FOREFOOT_LEAD_S, _FOREFOOT_RAD = 0.05, 0.16

_Shape = tuple[tuple[float, ...], tuple[float, ...]]

# The three lobes of pitch rate, walking and running: fractions of the lobe's time, and relative heights.
_WALKING_PUSH = ((0, 0.3, 0.5, 0.68, 0.82, 0.92, 1), (0, 0.04, 0.15, 0.48, 1, 0.78, 0))
_CREEPING_PUSH = ((0, 0.15, 0.55, 0.8, 0.95, 1), (0, 0.22, 0.3, 1, 0.5, 0))
# Up to toe off. From there the rate falls evenly to zero, in the air.
_RUNNING_PUSH = ((0, 0.22, 0.48, 0.64, 0.76, 1), (0, 0.14, 0.66, 1, 1, 0.52))
_SWING = {
    False: ((0, 0.08, 0.2, 0.45, 0.7, 0.86, 1), (0, 0.55, 0.82, 1, 0.98, 0.65, 0)),
    True: ((0, 0.2, 0.5, 0.75, 0.92, 1), (0, 0.6, 1, 0.9, 0.45, 0)),
}
_LANDING = ((0, 0.18, 0.36, 0.55, 1), (0, 1, 0.55, 0.12, 0))


class _Style(NamedTuple):
    push_rad_per_m: float
    toes_up_rad_per_m: float
    lift_m: float


FOOT_STYLES = {
    "normal": _Style(0.88, 0.3, 0.03),
    "shuffling": _Style(0.7, 0.12, 0.008),
    "flat-footed": _Style(0.5, 0.03, 0.04),
    "drop-foot": _Style(0.7, -0.14, 0.07),
    "toe-walking": _Style(0.85, -0.2, 0.03),
}


class Footfall(NamedTuple):
    heel_off_s: float
    toe_off_s: float
    heel_strike_s: float


def _pitch_range_rad(step: PlannedStep, person: Person) -> tuple[float, float]:
    """How far the toes point down after push-off, and up at landing."""
    style = FOOT_STYLES[step.style]
    reach_m = min(0.7 + 0.38 * step.length_m, 1.85) if step.running else min(0.1 + 0.93 * step.length_m, 1.6)
    toes_up_rad = style.toes_up_rad_per_m * reach_m * person.toe_lift * (0.65 if step.running else 1)
    if step.running and person.runs_on_forefoot:
        toes_up_rad = -_FOREFOOT_RAD
    # Going up, the heel lands with less to spare; going down, the foot leaves from a bent knee.
    toes_up_rad *= 1 - 2.5 * step.footing.ramp_rad
    return style.push_rad_per_m * reach_m * person.push_off * (1 + 0.6 * step.stood.ramp_rad), toes_up_rad


def _push_off(step: PlannedStep) -> tuple[_Shape, float]:
    """The toes-down lobe and how long it lasts. A runner's leaves the foot a moment to lie flat."""
    if not step.running:
        return _WALKING_PUSH, min(0.36 * step.stride_time_s, 0.55)
    on_floor_s = float(np.clip(step.stride_time_s - step.swing_time_s - 0.11, 0.07, 0.17))
    push_s = on_floor_s + _TOE_OFF_LEAD_S[True]
    fractions, heights = _RUNNING_PUSH
    return ((*(fraction * on_floor_s / push_s for fraction in fractions), 1), (*heights, 0)), push_s


def _pitch_rate(body: Body, time_s: Array, step: PlannedStep, person: Person, rng: np.random.Generator) -> Array:
    def lobe(shape: _Shape, start_s: float, end_s: float, angle_rad: float) -> Array:
        curve = np.interp((time_s - start_s) / (end_s - start_s), *shape)
        return curve * angle_rad / (curve.sum() * body.step_s)

    down_rad, up_rad = np.array(_pitch_range_rad(step, person)) * rng.uniform(0.96, 1.04, 2)
    top_s = step.landing_s - step.swing_time_s + _TOE_OFF_LEAD_S[step.running]
    bottom_s = step.landing_s + _HEEL_STRIKE_LEAD_S
    settling_s = 0.1 if step.running else 0.165 * step.stride_time_s**0.7
    push, push_s = _push_off(step)
    if step.style == "toe-walking" and not step.running:
        push, push_s = _CREEPING_PUSH, min(0.5 * step.stride_time_s, 0.6)
        settling_s /= 2
    flight = lobe(push, top_s - push_s, top_s, down_rad)
    early_s = _FOREFOOT_LEAD_S if step.running and person.runs_on_forefoot else 0
    flight += lobe(_SWING[step.running], top_s, bottom_s - early_s, -down_rad - up_rad)
    return body.smooth(flight + lobe(_LANDING, bottom_s, bottom_s + settling_s, up_rad), 0.007)


def _footfall(time_s: Array, rate: Array, pitch_rad: Array, step: PlannedStep) -> Footfall:
    def crossing_s(after: int, level: float) -> float:
        index = after + int(np.argmax((rate[after:] > level) != (rate[after] > level)))
        share = (level - rate[index - 1]) / (rate[index] - rate[index - 1])
        return float(time_s[index - 1] + share * (time_s[index] - time_s[index - 1]))

    top = int(np.argmax(pitch_rad))
    push = int(np.argmax(rate[:top]))
    toe_off_s = crossing_s(push, 0) - _TOE_OFF_LEAD_S[step.running]
    heel_off_s = crossing_s(0, min(_HEEL_OFF_RAD_PER_S, 0.3 * rate[push]))
    # A foot that lands flat or toes first has no clear zero crossing.
    heel_first = pitch_rad.min() < -0.05
    heel_strike_s = crossing_s(int(np.argmin(rate)), 0) - _HEEL_STRIKE_LEAD_S if heel_first else step.landing_s
    return Footfall(heel_off_s, toe_off_s, heel_strike_s)


def foot_manner(step: PlannedStep, person: Person, ground: Task) -> FootManner:
    """For the half of a step that belongs to this ground."""
    if ground in STAIRS:
        return person.manners.feet[ground]
    return person.manners.feet[Task.OTHER if step.on_the_spot or step.length_m < 0.45 else Task.LEVEL]


def _keyed_pitch(
    body: Body, time_s: Array, step: PlannedStep, person: Person, rng: np.random.Generator
) -> tuple[Array, Footfall]:
    """Off the level, a step leaves in the manner of one ground and lands in that of the next."""
    ground = step.footing.ground
    lift, landing = foot_manner(step, person, step.leaving), foot_manner(step, person, ground)
    push_rad = lift.push_rad * rng.uniform(0.85, 1.15) * (0.7 if step.leaving is not ground else 1)
    landing_rad = min(landing.landing_rad + rng.normal(0, 0.05), 0.9 * push_rad) * (0.5 if step.joins else 1)
    toe_off_s = step.landing_s - step.swing_time_s
    rising_s = min(lift.heel_off_strides * step.stride_time_s, 0.4)
    keys = (
        (toe_off_s - 1.4 * rising_s, 0),
        (toe_off_s - rising_s, 0.05 * push_rad),
        (toe_off_s - 0.45 * rising_s, 0.27 * push_rad),
        (toe_off_s, (1 - 0.9 * lift.peak_at) * push_rad),
        (toe_off_s + lift.peak_at * step.swing_time_s, push_rad),
        (toe_off_s + 0.62 * step.swing_time_s, landing_rad + landing.middle * (push_rad - landing_rad)),
        (step.landing_s, landing_rad),
        (step.landing_s + 0.45 * landing.settling_s, 0.3 * landing_rad),
        (step.landing_s + landing.settling_s, 0),
    )
    pitch_rad = PchipInterpolator(*zip(*keys, strict=True))(np.clip(time_s, keys[0][0], keys[-1][0]))
    if ground is Task.STAIRS_DOWN:
        swing = (time_s - toe_off_s) / step.swing_time_s
        pitch_rad -= person.manners.toe_reach_rad * np.interp(swing, (0.4, 0.8, 1), (0, 1, 0))
    return body.smooth(pitch_rad, 0.008), Footfall(toe_off_s - rising_s, toe_off_s, step.landing_s)


def is_plain(step: PlannedStep) -> bool:
    return not (step.on_the_spot or step.leaving in STAIRS or step.footing.ground in STAIRS)


def pitch_of(
    body: Body, time_s: Array, step: PlannedStep, person: Person, rng: np.random.Generator
) -> tuple[Array, Footfall]:
    """From the pitch at which the foot stood."""
    if not is_plain(step):
        return _keyed_pitch(body, time_s, step, person, rng)
    rate = _pitch_rate(body, time_s, step, person, rng)
    pitch_rad = (np.cumsum(rate) - rate / 2) * body.step_s
    return pitch_rad, _footfall(time_s, rate, pitch_rad, step)
