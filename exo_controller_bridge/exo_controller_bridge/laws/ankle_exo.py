"""Push-off assistance: the four-parameter profile of Zhang et al., Science 356:1280 (2017)."""

import math
from dataclasses import dataclass

from exo_controller_bridge.gait import Gait
from exo_controller_bridge.laws.base import TorqueLaw, TorqueParameters
from exo_controller_bridge.laws.shapes import bump
from gait_phase_common.parameters import parameter

_USUAL_SPEED_MPS = 1.25
_MOST_SCALE = 1.5
_SHORTEST_FOOT_FLAT_S = 0.2  # the cycle may wrap after the heel has landed
_WAITS_BEFORE_PEAK = 0.03  # strides


@dataclass(frozen=True)
class AnkleExoParameters(TorqueParameters):
    peak_torque_nm: float = parameter(0.0, "Size of the push-off torque.", unit="Nm", limits=(0, 150))
    peak_time: float = parameter(
        0.529, "When the torque peaks. Too late pushes the toes down in swing.", unit="strides", limits=(0.1, 0.7)
    )
    rise_time: float = parameter(0.262, "From the onset to the peak.", unit="strides", limits=(0.05, 0.5))
    fall_time: float = parameter(0.098, "From the peak to the end.", unit="strides", limits=(0.03, 0.3))
    swing_cutoff_s: float = parameter(
        0.05, "The torque ends once swing has lasted this long, whatever the profile says.", unit="s", limits=(0, 2)
    )
    flat_foot_share: float = parameter(
        0.2,
        "The most of the peak before the heel rises. More pushes into a flat foot when the wearer stops.",
        limits=(0, 1),
    )
    speed_gain_per_mps: float = parameter(
        0.0,
        "The peak grows by this share for each m/s over 1.25. A normal ankle's does by 0.2.",
        unit="s/m",
        limits=(0, 2),
    )
    incline_gain_per_rad: float = parameter(
        0.0, "The peak grows by this share for each rad uphill, and shrinks downhill.", unit="1/rad", limits=(0, 10)
    )


class AnkleExo(TorqueLaw):
    name = "ankle_exo"
    Parameters = AnkleExoParameters
    joints = ("ankle",)

    def reset(self) -> None:
        self._delay = 0.0  # strides

    def retuned(self, parameters: AnkleExoParameters) -> "AnkleExo":
        law = AnkleExo(parameters)
        law._delay = self._delay
        return law

    def update(self, gait: Gait) -> dict[str, float]:
        p, progress = self.parameters, self.progress(gait)
        swinging = gait.phase == "swing" and gait.phase_age_s >= p.swing_cutoff_s
        # Contact says so sooner than the phase does.
        lifted = gait.contact < 0.5 and gait.foot.age_s >= p.swing_cutoff_s - AnkleExoParameters.swing_cutoff_s
        if swinging or lifted or gait.task == "stairs_down":
            self._delay = 0.0
            return {"ankle": 0.0}
        most = 1.0
        if gait.phase == "initial_stance" and p.flat_foot_share < 1:
            # A slow walker's heel rises after the peak is due. The profile waits for it, though not beyond its end.
            late = progress - p.peak_time + _WAITS_BEFORE_PEAK
            waiting = 0 < late < 2 * p.fall_time and gait.phase_age_s > _SHORTEST_FOOT_FLAT_S
            self._delay, most = late if waiting else 0.0, p.flat_foot_share
        shape = bump(progress - self._delay, p.peak_time, p.rise_time, p.fall_time, flat_end=False)
        return {"ankle": -p.peak_torque_nm * self._scale(gait) * min(shape, most)}

    def _scale(self, gait: Gait) -> float:
        p = self.parameters
        gains = p.speed_gain_per_mps * (gait.speed_mps - _USUAL_SPEED_MPS), p.incline_gain_per_rad * gait.incline_rad
        return min(max(1 + sum(gain for gain in gains if not math.isnan(gain)), 0.0), _MOST_SCALE)
