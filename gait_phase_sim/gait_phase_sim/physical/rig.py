"""The physics: commands in, sensor readings out. The truth is kept apart from both."""

import math
import os
from collections import deque
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from gait_phase_common.errors import InputError
from gait_phase_common.samples import GRAVITY_MPS2, Array, ImuSample
from gait_phase_common.vocabulary import SEGMENTS
from gait_phase_sim.physical.model import STEP_S, model_xml
from gait_phase_sim.physical.plan import Plan
from gait_phase_sim.physical.wearer import Drive, Wearer

RATE_HZ = 100.0
JOINTS = ("knee", "ankle")
_STEPS_A_SAMPLE = round(1 / RATE_HZ / STEP_S)
# For each kg of the wearer: stiffness and damping.
_PATH, _HEIGHT = (300.0, 30.0), (500.0, 40.0)
_GRIPPED_THIGH, _LOOSE_THIGH = (14.0, 0.6), (0.3, 0.04)
_HIP_NM_PER_KG = 1.8
HARNESS_SLACK_M = 0.25
_FOLLOWS_IN_S, _FOLLOWS_MPS, _MAKES_UP_MPS = 0.2, 0.8, 0.15
# Standard deviations: the IMUs' in rad/s and m/s², and the device's.
_IMU_NOISE, _IMU_BIAS = (
    np.tile(np.repeat([0.005, 0.04], 3), len(SEGMENTS)),
    np.tile(np.repeat([0.003, 0.02], 3), len(SEGMENTS)),
)
_ANGLE_NOISE_RAD, _RATE_NOISE_RAD_PER_S, _LOAD_NOISE_N = 0.001, 0.02, 3.0
# A joint that no command names is a passive one.
_PASSIVE = {"knee": (0.0, 0.0, 0.0, 1.0), "ankle": (0.0, 0.0, 300.0, 5.0)}

Impedance = Sequence[float]  # effort, equilibrium, stiffness and damping


class Readings(NamedTuple):
    """All that the estimator and the supervisor get to see."""

    time_s: float
    imus: dict[str, ImuSample]
    angles_rad: dict[str, float]
    rates_rad_per_s: dict[str, float]
    load_n: float


class Truth(NamedTuple):
    """`sunk_m` is how far the hip is below its planned path, and `support` that of the plan's `Pose`."""

    time_s: Array
    forward_m: Array
    height_m: Array
    thigh_rad: Array
    knee_rad: Array
    ankle_rad: Array
    knee_nm: Array
    ankle_nm: Array
    load_n: Array
    sunk_m: Array
    support: Array


def _mujoco() -> Any:
    os.environ.setdefault("MUJOCO_GL", "disable")  # it draws nothing, and a server has no OpenGL
    try:
        import mujoco
    except ImportError:
        raise InputError("the simulated wearer needs MuJoCo: in the project's folder, pip install '.[sim]'") from None
    return mujoco


class Rig:
    """`toe_force_n` pulls the foot backward, as an obstacle would."""

    def __init__(self, wearer: Wearer, plan: Plan, drive: Drive | None = None) -> None:
        self._mujoco, self.wearer, self.plan, self._drive = _mujoco(), wearer, plan, drive or Drive()
        self._model = self._mujoco.MjModel.from_xml_string(model_xml(wearer, self._drive, plan.floor_m))
        self._data = self._mujoco.MjData(self._model)
        self._data.qpos[:2] = [float(curve(0.0)) for curve in plan.curves[:2]]
        self._rates = [curve.derivative() for curve in plan.curves[:3]]
        self._rng = np.random.default_rng([wearer.seed, 2])
        self._bias = self._rng.normal(0, _IMU_BIAS)
        self._on_the_way: deque[tuple[float, list[Impedance]]] = deque()
        # Until its first command a drive is braked.
        self._impedances: list[Impedance] = [(0.0, 0.0, 600.0, 20.0)] * len(JOINTS)
        self._torques_nm = [0.0] * len(JOINTS)
        self._planned: deque[list[float]] = deque()
        self._steps, self.toe_force_n = 0, 0.0
        self._toe = self._data.geom("toe")
        self._lead_m = self._leading_mps = self._raised_m = 0.0  # of the hip, over its plan
        self._truths = np.empty((round(plan.duration_s * RATE_HZ), len(Truth._fields)))

    @property
    def time_s(self) -> float:
        return self._steps * STEP_S

    @property
    def finished(self) -> bool:
        return self._steps == _STEPS_A_SAMPLE * len(self._truths)

    @property
    def truth(self) -> Truth:
        """A value for each sample so far."""
        return Truth(*self._truths[: self._steps // _STEPS_A_SAMPLE].T)

    def command(self, joints: Mapping[str, Impedance]) -> None:
        impedances = [joints.get(name, _PASSIVE[name]) for name in JOINTS]
        self._on_the_way.append((self.time_s + self._drive.delay_s, impedances))

    def advance(self) -> Readings:
        """By one sample. Each reading is the mean over it, as a sensor's own filter makes it."""
        data, total = self._data, np.zeros(self._model.nsensordata)
        data.xfrc_applied[-1, 0] = -self.toe_force_n
        self._follow_foot()
        for _ in range(_STEPS_A_SAMPLE):
            height_m, support = self._step()
            total += data.sensordata
        time_s, places, load_n = round(self.time_s, 6), data.qpos.tolist(), total[-1] / _STEPS_A_SAMPLE
        truth = time_s, *places, *self._torques_nm, load_n, height_m - places[1], support
        self._truths[self._steps // _STEPS_A_SAMPLE - 1] = truth
        noise = self._rng.standard_normal(len(_IMU_NOISE) + 5)
        imus = (total[:-1] / _STEPS_A_SAMPLE + self._bias + _IMU_NOISE * noise[5:]).reshape(-1, 2, 3).tolist()
        return Readings(
            time_s,
            {
                name: ImuSample(time_s, tuple(gyro), tuple(accel))
                for name, (gyro, accel) in zip(SEGMENTS, imus, strict=True)
            },
            dict(zip(JOINTS, (data.qpos[3:] + _ANGLE_NOISE_RAD * noise[:2]).tolist(), strict=True)),
            dict(zip(JOINTS, (data.qvel[3:] + _RATE_NOISE_RAD_PER_S * noise[2:4]).tolist(), strict=True)),
            float(load_n + _LOAD_NOISE_N * noise[4]),
        )

    def _follow_foot(self) -> None:
        """The wearer's one reaction: to pass over the foot where it has landed, and make up the ground afterwards."""
        place_m, hip_m = self.plan.foot_place_m(self.time_s), self._data.qpos[0]
        if any(start_s < self.time_s < end_s for start_s, end_s in self.plan.chairs_s):
            wanted_mps = 0.0
        elif math.isnan(place_m) or not self._steps:
            wanted_mps = min(max(-self._lead_m / _FOLLOWS_IN_S, -_MAKES_UP_MPS), _MAKES_UP_MPS)
        else:
            astray_m = self._toe.xpos[0] - self.wearer.forefoot_m - place_m
            wanted_mps = min(max((astray_m - self._lead_m) / _FOLLOWS_IN_S, -_FOLLOWS_MPS), _FOLLOWS_MPS)
        self._leading_mps = wanted_mps
        here_m, planned_m = np.interp((hip_m, hip_m - self._lead_m), *self.plan.floor_m.T)
        self._raised_m = here_m - planned_m

    def _step(self) -> tuple[float, float]:
        if not self._planned:
            times_s = np.minimum(self.time_s + STEP_S * np.arange(500), self.plan.duration_s + 1)
            self._planned.extend(
                np.column_stack([curve(times_s) for curve in (*self.plan.curves, *self._rates)]).tolist()
            )
        forward_m, height_m, thigh_rad, support, grip, forward_mps, climb_mps, thigh_rad_per_s = self._planned.popleft()
        data, mass_kg = self._data, self.wearer.mass_kg
        forward_m, forward_mps = forward_m + self._lead_m, forward_mps + self._leading_mps
        height_m += self._raised_m
        self._lead_m += self._leading_mps * STEP_S
        places, speeds = data.qpos.tolist(), data.qvel.tolist()
        pull = _PATH[0] * (forward_m - places[0]) + _PATH[1] * (forward_mps - speeds[0])
        # The sound leg can only push, and the harness only catches a fall.
        sunk_m = height_m - places[1]
        lift = max(support * GRAVITY_MPS2 + grip * (_HEIGHT[0] * sunk_m + _HEIGHT[1] * (climb_mps - speeds[1])), 0.0)
        if sunk_m > HARNESS_SLACK_M:
            lift += max(_HEIGHT[0] * (sunk_m - HARNESS_SLACK_M) - _HEIGHT[1] * speeds[1], 0.0)
        stiffness, damping = (
            loose + grip * (tight - loose) for loose, tight in zip(_LOOSE_THIGH, _GRIPPED_THIGH, strict=True)
        )
        hip = stiffness * (thigh_rad - places[2]) + damping * (thigh_rad_per_s - speeds[2])
        hip = min(max(hip, -_HIP_NM_PER_KG), _HIP_NM_PER_KG)
        self._drive_joints(places[3:], speeds[3:])
        data.qfrc_applied[:] = mass_kg * pull, mass_kg * lift, mass_kg * hip, *self._torques_nm
        self._mujoco.mj_step(self._model, data)
        self._steps += 1
        return height_m, support

    def _drive_joints(self, angles_rad: Sequence[float], rates_rad_per_s: Sequence[float]) -> None:
        while self._on_the_way and self._on_the_way[0][0] <= self.time_s + 1e-9:
            self._impedances = self._on_the_way.popleft()[1]
        most_nm, share = self._drive.max_torque_nm, -math.expm1(-math.tau * self._drive.bandwidth_hz * STEP_S)
        for number, (effort_nm, position_rad, stiffness, damping) in enumerate(self._impedances):
            wanted_nm = effort_nm + stiffness * (position_rad - angles_rad[number]) - damping * rates_rad_per_s[number]
            self._torques_nm[number] += share * (min(max(wanted_nm, -most_nm), most_nm) - self._torques_nm[number])
