"""Whether a sensor's scales and axes obey physics. What is certain is corrected; the rest is named with its cure."""

import math
from collections import deque
from itertools import islice

import numpy as np

from gait_phase_common.samples import GRAVITY_MPS2, Array, ImuSample
from gait_phase_estimator.sensor.gravity_fit import fit_gravity
from gait_phase_estimator.sensor.health import Problem
from gait_phase_estimator.sensor.ticks import TICK_S, Six

_REST_TICKS, _WINDOW_TICKS = 40, 200
# A fit is dear, so it grows rarer while all is well.
_EVERY_TICKS = (100, 1600)
_WINDOWS_FOR_A_VERDICT = 3
# A sensor's ranges differ by powers of two.
_FACTORS = np.array([1, -1, 2, 4, 8, 1 / 2, 1 / 4, 1 / 8])
# By how much each other factor must fit better than 1. Raising them misses more faults, above all on a thigh.
_LEADS = np.array([0.7, 0.65, 0.7, 1.4, 1.2, 1.8, 2.2])
_REST_RAD_PER_S, _REST_SHARE = 0.3, 0.03
_WRONG_GRAVITY_SHARE, _SAME_GRAVITY_SHARE = 0.2, 0.06
_MOVING_MPS2 = 1.5
# Turning in rad/s over shaking in m/s²: that of gait, and less than any leg's that turns as slowly as this.
_USUAL_TURNING, _LEAST_TURNING, _SLOW_RAD_PER_S = 0.35, 0.08, 0.45
_WEAK, _STRONG, _STIFF, _MISFIT = range(len(_LEADS), len(_LEADS) + 4)


def _power_of_two(ratio: float) -> float:
    return 2.0 ** round(math.log2(ratio))


class PhysicsCheck:
    """`sensor` is its name in a recording, such as left_shoe; with none, nothing is checked.

    `accel_scale` is what the accelerometer must be multiplied by. `doubt` says what else is wrong, or is empty.
    """

    def __init__(self, sensor: str) -> None:
        self.accel_scale = 1.0
        self.doubt = ""
        self._sensor = sensor
        self._ticks: deque[Six] = deque(maxlen=_WINDOW_TICKS)
        self._until_look = _REST_TICKS if sensor else -1
        self._until_fit, self._every = 0, _EVERY_TICKS[0]
        self._windows: deque[Array] = deque(maxlen=_WINDOWS_FOR_A_VERDICT)
        self._rest_doubt = self._motion_doubt = ""
        self._suspect, self._misfits = 0, False

    def restart(self) -> None:
        """Forget the motion, after a gap, and keep the verdict."""
        self._ticks.clear()
        self._until_fit, self._every = 0, _EVERY_TICKS[0]

    def corrected(self, sample: ImuSample) -> ImuSample:
        (x, y, z), scale = sample.accel, self.accel_scale
        return sample._replace(accel=(x * scale, y * scale, z * scale))

    def update(self, tick: Six) -> None:
        """Takes ticks of corrected samples."""
        self._ticks.append(tick)
        self._until_look -= 1
        if not self._until_look:
            self._until_look = _REST_TICKS // 2
            self._look(tick)

    def problems(self, segment: str, gives_strides: bool) -> list[Problem]:
        causes = [self.doubt]
        if self._misfits and not (gives_strides or self.doubt):
            causes.append("much motion gives few strides, and gyro and accelerometer disagree; do their axes match?")
        if (scale := self.accel_scale) != 1:
            cure = self._cure("accel_scale", f"{scale:g}")
            causes.append(f"gravity read {GRAVITY_MPS2 / scale:.1f} m/s², so the scale was corrected; {cure}")
        return [Problem(segment, cause) for cause in causes if cause]

    def _cure(self, setting: str, value: str) -> str:
        return f"set the driver's {setting} to {value}, or give --{setting.replace('_', '-')} {self._sensor}={value}"

    def _look(self, tick: Six) -> None:
        ticks = self._ticks
        is_wrong = abs(math.hypot(*tick[3:]) / GRAVITY_MPS2 - 1) > _WRONG_GRAVITY_SHARE
        if (is_wrong or self._rest_doubt) and math.hypot(*tick[:3]) < _REST_RAD_PER_S and len(ticks) >= _REST_TICKS:
            self._weigh_rest(np.array(list(islice(reversed(ticks), _REST_TICKS))))
        self._until_fit -= _REST_TICKS // 2
        if self._until_fit <= 0 and len(ticks) == _WINDOW_TICKS:
            self._until_fit = _EVERY_TICKS[0]
            if any(math.dist(other[3:], tick[3:]) > _MOVING_MPS2 for other in islice(ticks, 0, None, 13)):
                self._weigh_motion(np.array(ticks).reshape(-1, 2, 6).mean(axis=1).T)
        self.doubt = self._rest_doubt or self._motion_doubt

    def _weigh_rest(self, rows: Array) -> None:
        size, unrest = np.linalg.norm(rows[:, 3:].mean(axis=0)), np.linalg.norm(rows[:, 3:].std(axis=0))
        # A frozen sensor is not at rest.
        if not 1e-9 * size < unrest < _REST_SHARE * size or np.abs(rows[:, :3]).max() > _REST_RAD_PER_S:
            return
        needed = float(self.accel_scale * GRAVITY_MPS2 / size)
        scale, self._rest_doubt = _power_of_two(needed), ""
        if abs(size / GRAVITY_MPS2 - 1) <= _WRONG_GRAVITY_SHARE:
            return
        if 1 / 8 <= scale <= 8 and abs(needed / scale - 1) < _SAME_GRAVITY_SHARE:
            self.accel_scale, self._motion_doubt = scale, ""
            self._ticks.clear()
            self._windows.clear()
        else:
            cure = self._cure("accel_scale", f"{needed:.2g}")
            self._rest_doubt = f"gravity at rest is not 9.81 m/s², so the accelerometer's scale is wrong; {cure}"

    def _weigh_motion(self, rows: Array) -> None:
        gyro, accel = rows[:3], rows[3:]
        shaking_mps2 = math.sqrt(accel.var(axis=1).sum())
        if shaking_mps2 < _MOVING_MPS2:
            return
        turning_rad_per_s = math.sqrt((gyro * gyro).sum() / rows.shape[1]) + 1e-9
        fit = fit_gravity(gyro, accel, 2 * TICK_S, _FACTORS)
        gravity = fit.gravity_mps2 / GRAVITY_MPS2
        costs = np.log((np.abs(gravity - 1) + 0.04) * (fit.bobbing_mps + 0.05) ** 1.5 * (fit.resting_mps + 0.05))
        stiff = min(_LEAST_TURNING * shaking_mps2, _SLOW_RAD_PER_S) / turning_rad_per_s
        # The evidence against each suspect, where 1 is enough; then what its cure is worked out from.
        others = (0.8 / gravity.max(), gravity[0] / 1.75, stiff, abs(gravity[0] - 1) / 0.1)
        sizes = (gravity[0], turning_rad_per_s / shaking_mps2)
        self._windows.append(np.concatenate([(costs[0] - costs[1:]) / _LEADS, others, sizes]))
        self._judge(np.array(self._windows))

    def _judge(self, windows: Array) -> None:
        evidence, (gravity, turning) = windows[:, :-2], windows[:, -2:].mean(axis=0)
        calm = evidence[-1].max() < 1 and not self._motion_doubt
        self._until_fit = self._every = min(2 * self._every, _EVERY_TICKS[1]) if calm else _EVERY_TICKS[0]
        if self._motion_doubt and evidence[:, self._suspect].max() < 0.85:
            self._motion_doubt = ""
        proven = (evidence.min(axis=0) >= 1) & (len(windows) == _WINDOWS_FOR_A_VERDICT)
        self._misfits = proven[_MISFIT]
        if self._motion_doubt or not proven[:_MISFIT].any():
            return
        if proven[_WEAK] or proven[_STRONG]:
            self._suspect = _WEAK if proven[_WEAK] else _STRONG
            cure = self._cure("accel_scale", f"{_power_of_two(self.accel_scale / gravity):g}")
            self._motion_doubt = f"gravity is not 9.81 m/s², so the accelerometer's scale is wrong; {cure}"
            return
        best = int(np.argmax(evidence[:, : len(_LEADS)].mean(axis=0) * _LEADS))
        self._suspect, factor = int(np.argmax(proven)), _FACTORS[best + 1]
        # Where a leg never rests, gravity hardly tells one small gyro from another, and the usual turning must do.
        if proven[_STIFF] and not (proven[best] and factor > 1):
            self._suspect, factor = _STIFF, _power_of_two(_USUAL_TURNING / turning)
            cure = self._cure("gyro_scale", f"{factor if factor < 32 else math.degrees(1):.3g}")
            self._motion_doubt = f"it moves much but hardly turns, so the gyro's scale is probably wrong; {cure}"
        elif factor < 0:
            self._motion_doubt = f"the gyro turns against gravity, as on left-handed axes; {self._cure('axes', '-xyz')}"
        else:
            cure = self._cure("gyro_scale", f"{factor:g}")
            self._motion_doubt = f"the gyro disagrees with how gravity turns, so its scale is wrong; {cure}"
