"""A knee and an ankle for a whole day: impedance in stance and tracking in swing, scaled by the wearer's mass.

The scheme is that of Best, Welker, Rouse and Gregg (IEEE T-RO 39:2151, 2023); the curves are our own fit.
"""

import copy
import math
from dataclasses import dataclass

import numpy as np

from exo_controller_bridge.gait import Gait
from exo_controller_bridge.laws import stance_model
from exo_controller_bridge.laws.base import (
    Joint,
    ProsthesisLaw,
    ProsthesisParameters,
    activities,
    body_mass_kg,
    follow_foot,
    mix,
)
from exo_controller_bridge.laws.roll_off import RollOff
from exo_controller_bridge.laws.shapes import ease
from exo_controller_bridge.laws.stance_progress import HEEL_RISES_AT, StanceProgress
from exo_controller_bridge.laws.swing import Swing
from exo_controller_bridge.lists import require_distinct
from gait_phase_common.parameters import parameter

Pose = dict[str, Joint]

_USUAL_SPEED_MPS, _SPEED_SMOOTHING_S = 0.7, 0.7
_STEEPEST_RAD, _INCLINE_SMOOTHING_S = 0.26, 0.15
# Toes that point down look like a downhill to a shoe's sensor. Followed in full, that error would keep itself up.
_DOWNHILL_SHARE = 0.5
_STOOD_STANCES, _UPRIGHT_SHANK_RAD = 1.4, 0.2
_SETTLING_S = 0.3  # from a step's stance to standing or a chair, and back
# Shares of the swing: the knee is most bent, is straight again, and starts to stiffen for the landing.
_PEAK, _STRAIGHT, _STIFFENS = 0.28, 0.78, 0.65
_LANDING_KNEE_RAD, _LIFTED_TOES_RAD = 0.05, 0.14
_FLEXION_BY_SPEED = ((0.4, 1.1), (0.8, 1.0))
_FIRST_FLEXION_RAD, _ROLLED_KNEE_RAD = 0.65, 0.15
_STAIR_FLEXION_RAD, _STAIR_TIMES = 1.4, (0.42, 0.95)  # the toes must clear a nosing
# These move the device's own mass, so the wearer's does not scale them.
_SWING_KNEE, _SWING_ANKLE = Joint(0, 0, 48.0, 2.5), Joint(0, 0, 60.0, 2.0)
# For each kg of the wearer.
_STANDING = {"knee": Joint(0, 0.0, 4.0, 0.12), "ankle": Joint(0, 0.0, 4.0, 0.1)}
_CHAIR_ANKLE = Joint(0, 0.08, 1.5, 0.08)
_BENT_KNEE_NM_PER_RAD_KG, _YIELDING_NM_S_PER_RAD_KG = 1.1, 0.22
# Of the stance. The rest waits for the leg to roll off or, where that cannot be seen, for the foot to lift.
_KNEE_YIELDS_UNTIL, _BLIND_KNEE_YIELDS_UNTIL = 0.75, 0.93
_PRE_SWING = {"knee": Joint(0, 0.8, 1.0, 0.03), "ankle": Joint(0, -0.1, 1.0, 0.04)}
_RECOVERY_RAD_PER_S = 4.5
_MOST_BENT_RAD = 0.85  # of a loaded knee's equilibrium


@dataclass(frozen=True)
class HybridParameters(ProsthesisParameters):
    activities: tuple[str, ...] = activities("walking", "running")
    joints: tuple[str, ...] = parameter(("knee", "ankle"), "The joints to command.", choices=("knee", "ankle"))
    body_mass_kg: float = body_mass_kg()
    push_off_share: float = parameter(1.0, "Of a normal push-off. At 0 the ankle is only a spring.", limits=(0, 1.3))
    swing_flexion_rad: float = parameter(
        1.1, "How far the knee bends in a brisk swing. Less catches the toe.", unit="rad", limits=(0.7, 1.4)
    )
    follow_foot: bool = follow_foot()

    def __post_init__(self) -> None:
        super().__post_init__()
        require_distinct("prosthesis.joints", self.joints)


def _settle(value: float, target: float, dt_s: float, time_s: float) -> float:
    return value if math.isnan(target) else value + (target - value) * min(dt_s / time_s, 1.0)


class Prosthesis(ProsthesisLaw):
    name = "prosthesis"
    Parameters = HybridParameters
    acts_at_rest = True

    def __init__(self, parameters: HybridParameters) -> None:
        super().__init__(parameters)
        self.joints = parameters.joints

    def reset(self) -> None:
        self._swing, self._progress, self._roll_off = Swing(), StanceProgress(), RollOff()
        self._speed_mps, self._incline_rad = _USUAL_SPEED_MPS, 0.0
        self._stepping = 0.0  # from 0 at rest to 1 in gait
        self._pose = self._lifted_from = self._scaled(_STANDING)
        self._landed_rad, self._lifted_on = 0.0, "level"

    def retuned(self, parameters: HybridParameters) -> "Prosthesis":
        law = copy.deepcopy(self)
        law.parameters, law.joints = parameters, parameters.joints
        return law

    def update(self, gait: Gait) -> Pose:
        if gait.stepping:
            self._speed_mps = _settle(self._speed_mps, gait.speed_mps, gait.dt_s, _SPEED_SMOOTHING_S)
        ramp_rad = 0.0 if gait.task.startswith("stairs") or gait.task == "level" else gait.incline_rad
        ramp_rad = float(np.clip(ramp_rad, -_STEEPEST_RAD, _STEEPEST_RAD))
        ramp_rad *= _DOWNHILL_SHARE if ramp_rad < 0 else 1.0
        self._incline_rad = _settle(self._incline_rad, ramp_rad, gait.dt_s, _INCLINE_SMOOTHING_S)
        share = self._progress.update(gait, stance_model.toe_off_cycle(self._speed_mps))
        if not math.isnan(swung := self._swing.update(gait)):
            self._stepping, self._pose = 1.0, self._in_swing(gait, swung)
            self._landed_rad, self._lifted_on = self._pose["knee"].position_rad, gait.task
            return self._pose
        step = gait.dt_s / _SETTLING_S
        # A stance's ankle would make a wearer who has stopped hop, and would dig in the toes of a foot that takes the
        # first step, or of which track was lost.
        overdue = gait.foot.age_s > _STOOD_STANCES * gait.foot.usual_stance_s
        in_gait = gait.stepping and not (gait.foot.lost or (overdue and gait.shank_pitch_rad < _UPRIGHT_SHANK_RAD))
        self._stepping = min(max(self._stepping + (2 * step if in_gait else -step), 0.0), 1.0)
        resting, stepping = self._at_rest(gait), self._in_stance(gait, share)
        self._pose = self._lifted_from = self._scaled(
            {j: mix(resting[j], stepping[j], self._stepping) for j in resting}
        )
        return self._pose

    def _scaled(self, pose: Pose) -> Pose:
        mass_kg = self.parameters.body_mass_kg
        return {joint: Joint(0.0, each[1], mass_kg * each[2], mass_kg * each[3]) for joint, each in pose.items()}

    def _at_rest(self, gait: Gait) -> Pose:
        # The supervisor leaves a seated wearer to the law only under load, as in a squat or at the start of a rise.
        squatting = gait.task == "sitting" and not math.isnan(gait.thigh_pitch_rad)
        if not squatting and gait.task not in ("sitting_down", "standing_up"):
            return _STANDING | {"ankle": _STANDING["ankle"]._replace(position_rad=self._incline_rad)}
        # The spring gives way as the thigh comes level, and lifts as it comes upright: the wearer leads both.
        flexion_rad = 0.8 if math.isnan(gait.thigh_pitch_rad) else max(-gait.thigh_pitch_rad, 0.0)
        stiffness = float(np.interp(flexion_rad, (0.25, 0.55), (_STANDING["knee"][2], _BENT_KNEE_NM_PER_RAD_KG)))
        damping = _YIELDING_NM_S_PER_RAD_KG if gait.task == "sitting_down" else 0.08
        return {"knee": Joint(0, min(0.7 * flexion_rad, _MOST_BENT_RAD), stiffness, damping), "ankle": _CHAIR_ANKLE}

    def _fitted(self, joint: str, share: float) -> Joint:
        stiffness, damping = stance_model.impedance(joint, share)
        return Joint(0.0, stance_model.equilibrium_rad(joint, share, self._speed_mps), float(stiffness), float(damping))

    def _in_stance(self, gait: Gait, share: float) -> Pose:
        rolled = self._roll_off.update(gait, share, self.parameters.body_mass_kg)
        until = _BLIND_KNEE_YIELDS_UNTIL if math.isnan(rolled) else _KNEE_YIELDS_UNTIL
        knee, ankle = self._fitted("knee", min(share, until)), self._fitted("ankle", share)
        # Downhill and down stairs the ankle need not push, and uphill it pushes harder.
        push = (
            0.0 if gait.task == "stairs_down" else self.parameters.push_off_share * max(1 + 2 * self._incline_rad, 0.3)
        )
        flat_rad = stance_model.equilibrium_rad("ankle", min(share, HEEL_RISES_AT), self._speed_mps)
        ankle = ankle._replace(position_rad=flat_rad + push * (ankle.position_rad - flat_rad) + self._incline_rad)
        lowering = ease((share - HEEL_RISES_AT) / (1 - HEEL_RISES_AT))
        # A stumble can pass for one stair, and a knee that yields on the level is a fall.
        if gait.task == self._lifted_on == "stairs_down":
            knee = mix(knee, Joint(0, _MOST_BENT_RAD, _BENT_KNEE_NM_PER_RAD_KG, _YIELDING_NM_S_PER_RAD_KG), lowering)
            ankle = ankle._replace(position_rad=ankle.position_rad + 0.25 * lowering)
        elif rolled > 0:
            knee, ankle = mix(knee, _PRE_SWING["knee"], rolled), mix(ankle, _PRE_SWING["ankle"], rolled)
        # A knee that landed bent straightens: at once after a stumble, and over half a stance on a stair.
        climbing = gait.task == "stairs_up" and gait.foot.age_s < gait.foot.usual_stance_s
        pace = _MOST_BENT_RAD / (HEEL_RISES_AT * gait.foot.usual_stance_s) if climbing else _RECOVERY_RAD_PER_S
        self._landed_rad = min(self._landed_rad, _MOST_BENT_RAD) - pace * gait.dt_s
        bent = max(self._landed_rad - knee.position_rad, 0.0)
        stiffness = float(np.interp(bent, (0.1, 0.6), (knee.stiffness_nm_per_rad, min(knee.stiffness_nm_per_rad, 2.0))))
        return {"knee": Joint(0.0, knee.position_rad + bent, stiffness, knee.damping_nm_s_per_rad), "ankle": ankle}

    def _in_swing(self, gait: Gait, swung: float) -> Pose:
        peak_rad = self.parameters.swing_flexion_rad * float(np.interp(self._speed_mps, *_FLEXION_BY_SPEED)) + max(
            self._incline_rad, 0.0
        )
        landing_rad = _LANDING_KNEE_RAD + 1.5 * max(self._incline_rad, 0.0)
        peak, straight = _PEAK, _STRAIGHT
        start_rad = self._lifted_from["knee"].position_rad
        # A leg that was lifted straight, as for a first step, is already under way: a full bend would be a kick.
        straight_lift = 1 - ease(start_rad / _ROLLED_KNEE_RAD)
        peak_rad, peak = peak_rad + straight_lift * (_FIRST_FLEXION_RAD - peak_rad), peak + 0.1 * straight_lift
        if gait.task == "stairs_up":
            peak_rad, (peak, straight) = _STAIR_FLEXION_RAD, _STAIR_TIMES
            # The last stair looks like every other, so the knee lands bent only where the thigh is raised for one.
            if not math.isnan(gait.thigh_pitch_rad):
                landing_rad += ease((-gait.thigh_pitch_rad - 0.5) / 0.35) * (1.1 - landing_rad)

        def knee_rad(share: float) -> float:
            if share < peak:
                moving, from_rest = 1 - (1 - share / peak) ** 2, ease(share / peak)
                return start_rad + (peak_rad - start_rad) * (moving + straight_lift * (from_rest - moving))
            return peak_rad + (landing_rad - peak_rad) * ease((share - peak) / (straight - peak))

        # The damper would brake the very motion that is wanted, so the effort makes up for it.
        rate_rad_per_s = (knee_rad(swung + 0.01) - knee_rad(swung)) / (0.01 * self._swing.duration_s)
        knee = _SWING_KNEE._replace(effort_nm=_SWING_KNEE[3] * rate_rad_per_s, position_rad=knee_rad(swung))
        toes_rad = float(np.interp(swung, (0.6, 1.0), (_LIFTED_TOES_RAD, 0.04))) + max(self._incline_rad, 0.0)
        pushed_rad = self._lifted_from["ankle"].position_rad
        ankle = _SWING_ANKLE._replace(position_rad=pushed_rad + (toes_rad - pushed_rad) * ease(swung / 0.25))
        landing = self._scaled({joint: Joint(0.0, 0.0, *stance_model.impedance(joint, 0.0)) for joint in _STANDING})
        ready = ease((swung - _STIFFENS) / (1 - _STIFFENS)) * (1 - 0.5 * ease(landing_rad))
        return {
            joint: mix(value, landing[joint]._replace(position_rad=value.position_rad), ready)
            for joint, value in (("knee", knee), ("ankle", ankle))
        }
