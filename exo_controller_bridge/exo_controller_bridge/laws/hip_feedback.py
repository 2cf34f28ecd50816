"""Hip assistance by delayed feedback from both thighs (Lim et al., IEEE T-RO 35:1055, 2019). It needs no phase."""

import copy
import math
from collections import deque
from dataclasses import dataclass

from exo_controller_bridge.gait import Gait
from exo_controller_bridge.laws.base import TorqueLaw, TorqueParameters, follow_foot
from gait_phase_common.parameters import parameter

_LONGEST_DELAY_S = 0.5


@dataclass(frozen=True)
class HipFeedbackParameters(TorqueParameters):
    gain_nm: float = parameter(
        0.0,
        "Torque for a difference of 1 between the sines of the thighs' angles; walking gives about 0.6.",
        unit="Nm",
        limits=(0, 40),
    )
    delay_s: float = parameter(
        0.2, "A quarter of a stride does the most work; none does no work.", unit="s", limits=(0.05, _LONGEST_DELAY_S)
    )
    smoothing_s: float = parameter(
        0.05, "Time constant of the low-pass filter. It adds to the delay.", unit="s", limits=(0.01, 0.3)
    )
    forgetting_s: float = parameter(
        1.0,
        "A staggered stance loses its torque over this time. Shorter also weakens a slow walk's.",
        unit="s",
        limits=(0.3, 10),
    )
    follow_foot: bool = follow_foot()


class HipFeedback(TorqueLaw):
    name = "hip_feedback"
    Parameters = HipFeedbackParameters
    joints = ("hip",)
    starts_gently = acts_at_rest = uses_other_leg = True

    @property
    def needs(self) -> tuple[str, ...]:
        return ("thighs",)

    def reset(self) -> None:
        self._time_s = self._apart = 0.0
        self._steady = math.nan
        self._past: deque[tuple[float, float]] = deque()

    def retuned(self, parameters: HipFeedbackParameters) -> "HipFeedback":
        law = copy.deepcopy(self)
        law.parameters = parameters
        return law

    def update(self, gait: Gait) -> dict[str, float]:
        p = self.parameters
        # A thigh's pitch is positive in extension, and the thigh that was behind is pulled forward.
        apart = math.sin(gait.thigh_pitch_rad) - math.sin(gait.other.thigh_pitch_rad if gait.other else math.nan)
        self._steady = apart if math.isnan(self._steady) else self._steady
        self._steady += (apart - self._steady) * min(gait.dt_s / p.forgetting_s, 1.0)
        self._apart += (apart - self._steady - self._apart) * min(gait.dt_s / p.smoothing_s, 1.0)
        self._time_s += gait.dt_s
        self._past.append((self._time_s, self._apart))
        while self._past[0][0] < self._time_s - 2 * _LONGEST_DELAY_S:
            self._past.popleft()
        due_s = self._time_s - p.delay_s + 1e-6
        return {"hip": p.gain_nm * next((value for time_s, value in reversed(self._past) if time_s <= due_s), 0.0)}
