"""A prosthesis's limits and safe state. Whatever a law asks, and whatever fails, a loaded knee bears weight."""

import math
from collections.abc import Mapping

from exo_controller_bridge.gait import Gait
from exo_controller_bridge.laws.base import Joint, mix
from exo_controller_bridge.safety.limits import RELEASE_S, Limiter, LimitParameters, clip, toward

# The least that counts as support: such a spring toward a knee that is straighter than this, or such a damper.
SUPPORT_NM_PER_RAD, SUPPORT_UNDER_RAD, SUPPORT_NM_S_PER_RAD = 50.0, 0.9, 30.0

_MOST_BENT_RAD = 0.85
_SOFT_NM_PER_RAD = 60.0
_STIFFENS_WITHIN_RAD = 0.3  # of the standing pose
_SWINGING_RAD_PER_S, _LOADED_KNEE_RAD_PER_S = 4.5, 0.7
_LIGHT_NM_S_PER_RAD = 1.5
# From an unknown angle the spring comes this slowly, against the damper, until it is this stiff.
_CREEP_NM_PER_RAD_S, _CREEP_UNTIL_NM_PER_RAD = 100.0, 150.0
_STIFFENING_NM_PER_RAD_S = 2500.0
_SEATED_LOAD_N = 250.0


def is_supported(knee: Joint) -> bool:
    spring = knee.stiffness_nm_per_rad >= SUPPORT_NM_PER_RAD and knee.position_rad < SUPPORT_UNDER_RAD
    return spring or knee.damping_nm_s_per_rad >= SUPPORT_NM_S_PER_RAD


def is_seated(gait: Gait) -> bool:
    """An estimator gives a thigh's pitch only once it knows the mounting; before that, sitting is a guess."""
    sure = gait.confidence >= 0.5 or not math.isnan(gait.thigh_pitch_rad)
    return gait.task == "sitting" and sure and not gait.load_n > _SEATED_LOAD_N


class ProsthesisLimiter(Limiter):
    """`released` leaves only a damper. `values` are `_joints`, with their torque bounded where the angle is known."""

    def __init__(self, limits: LimitParameters, joints: tuple[str, ...]) -> None:
        self._ranges_rad = {joint: limits.range_rad(joint) for joint in joints}
        self._standing_rad = {joint: clip(0.0, *ends) for joint, ends in self._ranges_rad.items()}
        self._stiff = min(limits.safe_stiffness_nm_per_rad, limits.max_stiffness_nm_per_rad)
        self._heavy = min(max(SUPPORT_NM_S_PER_RAD, limits.safe_damping_nm_s_per_rad), limits.max_damping_nm_s_per_rad)
        super().__init__(limits, {joint: Joint(0.0, self._standing_rad[joint], 0.0, self._heavy) for joint in joints})
        self._joints = self._handed_over = self.values
        self._angles_rad: Mapping[str, float] = {}
        self._torques_nm: dict[str, float] = {}
        self._release_left_s = 0.0
        self._angle_unknown = True  # the wearer may be sitting
        self._in_air = self._loaded = self._seated = self._may_be_seated = self._free = self.released = False

    @property
    def settled(self) -> bool:
        slack = self.released or self._seated
        return self.safe and all(
            value.stiffness_nm_per_rad == 0 if slack else value[1:3] == (self._standing_rad[joint], self._stiff)
            for joint, value in self._joints.items()
        )

    def observe(self, gait: Gait | None, trusted: bool, may_yield: bool) -> None:
        """With no input to trust, the leg is taken to be loaded, and as it was last seen: seated, or in mid-swing."""
        self._angles_rad = gait.joint_angles_rad if gait else {}
        self._loaded = True
        if gait and trusted:
            self._seated, self._in_air = is_seated(gait), gait.foot.in_air
            self._loaded = gait.foot.on_ground
        elif self._angles_rad.get("knee", math.inf) < _STIFFENS_WITHIN_RAD:
            self._seated = False
        if gait:
            seen_upright = gait.stepping or self._angles_rad.get("knee", math.inf) < _STIFFENS_WITHIN_RAD
            blind = math.isnan(gait.thigh_pitch_rad) and not seen_upright
            self._may_be_seated = self._seated or (self._may_be_seated and blind)
        self._free = self._seated and trusted and may_yield

    def follow(self, wanted: dict[str, Joint], gain: float, dt_s: float) -> None:
        self.clipped = False
        # A swing that was only partly made would catch the toe.
        gain = 1.0 if self._in_air else gain
        joints = {
            joint: mix(self._handed_over[joint], self._within(joint, wanted[joint]), gain) for joint in self.values
        }
        if self._may_be_seated and "knee" in joints:
            # The thigh was lost on a chair. The knee must be ready for weight, but must not kick on the way.
            joints["knee"] = joints["knee"]._replace(damping_nm_s_per_rad=self._limits.max_damping_nm_s_per_rad)
        self._move(joints, self._limits.max_torque_rate_nm_per_s * dt_s, dt_s, bears_weight=self._loaded)
        self.safe, self._release_left_s, self._angle_unknown = False, RELEASE_S, False

    def release(self, dt_s: float) -> None:
        self.safe = dt_s >= self._release_left_s - 1e-9
        kept = 0.0 if self.safe else 1 - dt_s / self._release_left_s
        self._release_left_s -= dt_s
        if self.released or self._seated:
            self._angle_unknown = True
        elif self._joints.get("knee", Joint(0, 0, math.inf))[2] >= min(_CREEP_UNTIL_NM_PER_RAD, self._stiff):
            self._angle_unknown = False
        joints = {
            joint: self._fallback(joint, old, dt_s)._replace(effort_nm=kept * old[0])
            for joint, old in self._joints.items()
        }
        self.clipped = False
        self._move(joints, math.inf, dt_s, bears_weight=not (self.released or self._free))
        self._handed_over = {joint: value._replace(effort_nm=0.0) for joint, value in self._joints.items()}

    def safe_values(self) -> dict[str, Joint]:
        if self.released:
            return {
                joint: Joint(0.0, old[1], 0.0, self._limits.safe_damping_nm_s_per_rad)
                for joint, old in self._joints.items()
            }
        # It comes in one step, so only the damper can keep a bent knee from kicking.
        stiffness = 0.0 if self._seated else min(self._stiff, _CREEP_UNTIL_NM_PER_RAD) if self._in_air else self._stiff
        return {joint: Joint(0.0, angle_rad, stiffness, self._heavy) for joint, angle_rad in self._standing_rad.items()}

    def _fallback(self, joint: str, old: Joint, dt_s: float) -> Joint:
        """One step toward the standing pose: first the equilibrium, and the stiffness as that arrives."""
        damping, standing_rad, knee = self._limits.safe_damping_nm_s_per_rad, self._standing_rad[joint], joint == "knee"
        if self.released or self._seated:
            damping = min(damping, _LIGHT_NM_S_PER_RAD) if self._free and not self.released else damping
            # The next spring starts near a seated knee's angle.
            seated_rad = clip(_MOST_BENT_RAD, *self._ranges_rad[joint]) if knee and not old[2] else old.position_rad
            return Joint(0.0, seated_rad, 0.0, damping)
        pace = _LOADED_KNEE_RAD_PER_S if knee and not self._in_air else _SWINGING_RAD_PER_S
        position_rad = toward(old.position_rad, standing_rad, pace * dt_s)
        if self._angle_unknown:
            stiffness = toward(old.stiffness_nm_per_rad, self._stiff, _CREEP_NM_PER_RAD_S * dt_s)
            return Joint(0.0, position_rad, stiffness, self._heavy)
        arrived = max(1 - abs(position_rad - standing_rad) / _STIFFENS_WITHIN_RAD, 0.0)
        stiffness = max(arrived * self._stiff, _SOFT_NM_PER_RAD, 0.0 if self._in_air else old.stiffness_nm_per_rad)
        stiffness = toward(old.stiffness_nm_per_rad, min(stiffness, self._stiff), _STIFFENING_NM_PER_RAD_S * dt_s)
        # A damper would brake the swing that it is meant to finish.
        return Joint(0.0, position_rad, stiffness, damping if arrived else min(damping, _LIGHT_NM_S_PER_RAD))

    def _within(self, joint: str, wanted: Joint) -> Joint:
        limits = self._limits
        return Joint(
            self._bounded(wanted.effort_nm, -limits.max_torque_nm, limits.max_torque_nm),
            self._bounded(wanted.position_rad, *self._ranges_rad[joint]),
            self._bounded(wanted.stiffness_nm_per_rad, 0.0, limits.max_stiffness_nm_per_rad),
            self._bounded(wanted.damping_nm_s_per_rad, 0.0, limits.max_damping_nm_s_per_rad),
        )

    def _move(self, joints: dict[str, Joint], effort_step_nm: float, dt_s: float, bears_weight: bool) -> None:
        """Every command ends here."""
        limits, knee = self._limits, joints.get("knee") if bears_weight else None
        if knee and not is_supported(knee) and not self._seated:
            least = min(SUPPORT_NM_PER_RAD, limits.max_stiffness_nm_per_rad)
            position_rad = max(min(knee.position_rad, _MOST_BENT_RAD), self._ranges_rad["knee"][0])
            joints["knee"] = Joint(knee.effort_nm, position_rad, max(knee.stiffness_nm_per_rad, least), knee[3])
        self._joints = {
            joint: Joint(
                toward(old[0], joints[joint][0], effort_step_nm),
                toward(
                    old[1], clip(joints[joint][1], *self._ranges_rad[joint]), limits.max_position_rate_rad_per_s * dt_s
                ),
                toward(old[2], joints[joint][2], limits.max_stiffness_rate_nm_per_rad_s * dt_s),
                joints[joint][3],  # a damper only takes energy out
            )
            for joint, old in self._joints.items()
        }
        self.values = {joint: self._bound_torque(joint, value, dt_s) for joint, value in self._joints.items()}
        # The damper needs no time, so it stands in until the spring is there.
        if knee and not is_supported(self.values["knee"]):
            self.values["knee"] = self.values["knee"]._replace(damping_nm_s_per_rad=self._heavy)

    def _bound_torque(self, joint: str, value: Joint, dt_s: float) -> Joint:
        """The equilibrium gives way toward the joint's angle, and the effort makes up what its range does not allow."""
        if (angle_rad := self._angles_rad.get(joint)) is None:
            self._torques_nm.pop(joint, None)
            return value
        effort_nm, position_rad, stiffness, damping = value
        limits, asked_nm = self._limits, effort_nm + stiffness * (position_rad - angle_rad)
        torque_nm = self._bounded(asked_nm, -limits.max_torque_nm, limits.max_torque_nm)
        torque_nm = toward(self._torques_nm.get(joint, torque_nm), torque_nm, limits.max_torque_rate_nm_per_s * dt_s)
        self._torques_nm[joint] = torque_nm
        if torque_nm == asked_nm or not stiffness:
            return value
        position_rad = clip(angle_rad + (torque_nm - effort_nm) / stiffness, *self._ranges_rad[joint])
        effort_nm = clip(
            torque_nm - stiffness * (position_rad - angle_rad), -limits.max_torque_nm, limits.max_torque_nm
        )
        return Joint(round(effort_nm, 9), position_rad, stiffness, damping)
