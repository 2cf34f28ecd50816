"""Torque and current rise only in small steps.

A change is judged by what it commands, since any parameter of any law may raise a torque. It is also judged by its
own size, since a law may act where no reference stride goes.
"""

import math
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter1d

from exo_controller_bridge.laws import LAWS, find_law
from exo_controller_bridge.laws.base import ProsthesisLaw, StimulationLaw, TorqueLaw
from exo_controller_bridge.outputs.parameters import DOSE
from exo_controller_bridge.parameters import BridgeParameters
from gait_phase_bringup.dashboard.reference_walk import GROUNDS, POINTS, Ground, Stride, joint_motion, walk
from gait_phase_common.parameters import ParameterError, ParameterSpec, specs
from gait_phase_common.samples import Array

PAUSE_S = 2.0  # between two rises, so that the wearer has felt the first
_TORQUE_NM, _INTENSITY = 2.0, 0.1
_SHARE = 0.1  # of a torque that is large already, and of the range of a number whose meaning is not known
_DOSE_STEPS = {"mA": 2.0, "µs": 20.0, "Hz": 5.0}
_SHIFT_POINTS = round(0.03 * POINTS)  # an exoskeleton's torque may also move this far along the stride
_OFF_PATH_RAD = 0.1  # a joint is never quite on the normal path, so a stiffer spring is more torque
_ROUNDING = 1e-6
_TRIES = 6

Values = Mapping[str, Any]


class Rise(NamedTuple):
    """`steps` is how many of the largest step it is."""

    steps: float = 0.0
    words: str = ""

    @property
    def is_any(self) -> bool:
        return self.steps > _ROUNDING

    @property
    def is_small(self) -> bool:
        return self.steps <= 1 + _ROUNDING


def tunable(values: Values) -> list[ParameterSpec]:
    """The parameters that a running bridge with these values lets change."""
    law = find_law(values["mode"])
    dose = [spec for spec in specs(BridgeParameters) if spec.name in DOSE and values.get("rehastim2.port")]
    return [*dose, *specs(law.Parameters, f"{law.name}.")]


def finite_limits(spec: ParameterSpec) -> tuple[float, float] | None:
    return spec.limits if spec.limits and math.isfinite(spec.limits[1] - spec.limits[0]) else None


def stride(values: Values, ground: Ground) -> Stride:
    return _stride(tuple((name, tuple(v) if isinstance(v, list) else v) for name, v in values.items()), ground)


@lru_cache(maxsize=8 * len(GROUNDS))
def _stride(items: tuple[tuple[str, Any], ...], ground: Ground) -> Stride:
    return walk(dict(items), ground)


def largest_rise(old: Values, new: Values) -> Rise:
    """Raises ParameterError for values that the bridge would refuse."""
    rises = [Rise(), *_rises_of_parameters(old, new), *_rises_of_commands(old, new)]
    return max(rises, key=lambda rise: round(rise.steps, 7))  # of equals, the first is the easiest to understand


def step_toward(old: Values, wanted: Values) -> dict[str, Any]:
    """`wanted` if it is a small step; or else about the largest part of the way that is, which may be none."""
    tried, share = dict(wanted), 1.0
    rise = largest_rise(old, tried)
    for _ in range(_TRIES):
        if rise.is_small:
            return tried
        share /= max(rise.steps, 1.25) if share < 1 else rise.steps
        tried = {name: _between(old.get(name, value), value, share) for name, value in wanted.items()}
        try:
            rise = largest_rise(old, tried)
        except ParameterError:
            break
    return tried if rise.is_small else dict(old)


def _between(old: Any, new: Any, share: float) -> Any:
    """A word or a switch has no half way."""
    if old == new or isinstance(new, bool | str):
        return old
    if isinstance(new, list):
        olds, news = (each * max(len(old), len(new)) if len(each) == 1 else each for each in (old, new))
        return [_between(a, b, share) for a, b in zip(olds, news, strict=True)] if len(olds) == len(news) else old
    change = share * (new - old) * (1 + _ROUNDING / 10)
    if isinstance(new, int):
        return int(old) + math.trunc(change)
    digit = 10.0 ** (math.floor(math.log10(abs(change))) - 1) if abs(change) > _ROUNDING else 1.0
    return round(old + math.trunc(change / digit) * digit, 9)


def _rise(what: str, size: float, step: float, unit: str) -> Rise:
    unit = f" {unit}".rstrip()
    return Rise(size / step, f"{what} would rise by {size:.3g}{unit}, and one step is at most {step:.3g}{unit}")


def _rises_of_parameters(old: Values, new: Values) -> Iterator[Rise]:
    for spec in tunable(old):
        if spec.kind not in (int, float) or old.get(spec.name) == new.get(spec.name):
            continue
        before, after = (np.atleast_1d(values.get(spec.name) or 0.0) for values in (old, new))
        if len(before) != len(after) and min(len(before), len(after)) > 1:
            before, after = np.abs(before).max(keepdims=True), np.abs(after).max(keepdims=True)
        for a, b in zip(*np.broadcast_arrays(before, after), strict=True):
            kept = abs(a) if a * b > 0 else 0.0
            if step := _largest_step(spec, kept, is_users_law=old["mode"] not in LAWS):
                yield _rise(spec.name, float(abs(b) - kept), float(step), spec.unit)


def _largest_step(spec: ParameterSpec, size: float, is_users_law: bool) -> float:
    """Zero for no limit."""
    if spec.name in DOSE or spec.unit == "mA":
        return _DOSE_STEPS[spec.unit]
    if spec.unit == "Nm":
        return max(_TORQUE_NM, _SHARE * size)
    if not is_users_law:
        return 0.0
    step = _SHARE * (limits[1] - limits[0] if (limits := finite_limits(spec)) else max(size, 1.0))
    return max(step, 1.0) if spec.kind is int else step


def _rises_of_commands(old: Values, new: Values) -> Iterator[Rise]:
    law = find_law(old["mode"])
    for ground in GROUNDS:
        before, after = stride(old, ground).commands, stride(new, ground).commands
        if list(before) != list(after):
            raise ParameterError(f"the joints or channels of {law.name} cannot change while the bridge runs")
        for name in after:
            if issubclass(law, StimulationLaw):
                size = float(after[name].max() - before[name].max())
                yield _rise(f"the intensity of channel {name}", size, _INTENSITY, "")
            elif issubclass(law, TorqueLaw | ProsthesisLaw):
                was, will_be = (_torques_nm(each[name], *joint_motion(ground)[name]) for each in (before, after))
                # A prosthesis's torque cannot be turned down while its timing is changed, so only its peaks count.
                reach = _SHIFT_POINTS if issubclass(law, TorqueLaw) else POINTS // 2
                size = float((will_be - maximum_filter1d(was, 2 * reach + 1, mode="wrap")).max())
                step = max(_TORQUE_NM, _SHARE * float(was.max()))
                yield _rise(f"{ground.words} the {name}'s torque", size, step, "Nm")


def _torques_nm(commands: Array, angle_rad: Array, rate_rad_per_s: Array) -> Array:
    """A row for each direction."""
    effort_nm, position_rad, stiffness, damping = commands.T
    torque_nm = effort_nm + stiffness * (position_rad - angle_rad) - damping * rate_rad_per_s
    return np.maximum(np.array([torque_nm, -torque_nm]) + stiffness * _OFF_PATH_RAD, 0.0)
