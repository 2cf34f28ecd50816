"""The optional inputs: the other leg, and the device's joints and load. One that is stale or impossible is unknown."""

import math
from collections.abc import Mapping

from exo_controller_bridge.gait import JOINTS, Leg, Now

_LARGEST_ANGLE_RAD = 3.0  # more is degrees, or a motor's side of the gearbox


class Companions:
    def __init__(self, timeout_s: float, max_age_s: float) -> None:
        self._timeout_s, self._max_age_s = timeout_s, max_age_s
        self._other: tuple[float, Leg | None] = (-math.inf, None)
        self._load = (-math.inf, math.nan)
        self._joints: dict[str, tuple[float, float, float]] = {}

    def add_other_leg(self, leg: Leg, now: Now) -> None:
        if abs(now.node_s - leg.stamp_s) <= self._max_age_s:
            self._other = now.steady_s, leg

    def add_load(self, load_n: float, now: Now) -> None:
        if math.isfinite(load_n):
            self._load = now.steady_s, abs(load_n)

    def add_joints(self, angles_rad: Mapping[str, float], rates_rad_per_s: Mapping[str, float], now: Now) -> None:
        for joint, angle_rad in angles_rad.items():
            if joint in JOINTS and abs(angle_rad) < _LARGEST_ANGLE_RAD:
                self._joints[joint] = now.steady_s, angle_rad, rates_rad_per_s.get(joint, math.nan)

    def other_leg(self, now: Now) -> Leg | None:
        return self._other[1] if now.steady_s - self._other[0] <= self._timeout_s else None

    def load_n(self, now: Now) -> float:
        return self._load[1] if now.steady_s - self._load[0] <= self._timeout_s else math.nan

    def joints(self, now: Now) -> tuple[dict[str, float], dict[str, float]]:
        """Angles and rates."""
        fresh = [item for item in self._joints.items() if now.steady_s - item[1][0] <= self._timeout_s]
        return {joint: reading[1] for joint, reading in fresh}, {joint: reading[2] for joint, reading in fresh}
