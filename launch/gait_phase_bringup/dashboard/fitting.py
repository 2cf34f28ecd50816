"""Putting the sensors on: how each one is, whether left and right are swapped, and what to do next."""

import time
from collections.abc import Mapping
from typing import Any

import numpy as np

from gait_phase_bringup.dashboard.leg import Leg
from gait_phase_bringup.hearing import ERROR, MOVING_RAD_PER_S, OK, WARN, Diagnosis, sensor_health
from gait_phase_common.errors import InputError
from gait_phase_common.vocabulary import SEGMENTS

_GET_READY_S, _SWINGING_S = 1.5, 3.5
_CLEARLY_MORE = 3.0  # than the leg that is stood on


def describe_sensor(leg: Leg, segment: str) -> dict[str, Any]:
    sensor, statuses = leg.sensors[segment], leg.statuses.about(segment)
    is_live = sensor.heard.lately
    if leg.estimator_heard.lately and (sensor.heard.ever or leg.statuses.value(segment, "mounting")):
        health = sensor_health(statuses, is_live)
        health = health if is_live else health._replace(level=ERROR)
    else:  # only its driver can tell
        of_driver = [status.health for status in statuses if "mounting" not in status.values]
        health = max(of_driver, default=Diagnosis(WARN, "not known while the estimator is silent"))
    reported = {key: leg.statuses.value(segment, key) for key in ("mounting", "mounting_standing", "moves_like")}
    return {
        "segment": segment,
        "is_live": is_live,
        "rate_hz": sensor.rate_hz,
        "is_moving": sensor.is_moving,
        "is_trusted": is_live and sensor.trusted,
        "level": health.level,
        "health": health.text,
    } | (reported if is_live else dict.fromkeys(reported, ""))


def judge_sides(moved_side: str, turning_rad_per_s: Mapping[tuple[str, str], float]) -> Diagnosis:
    """From how fast each sensor, by side and segment, turned while one leg was swung."""
    swapped: list[str] = []
    unclear: list[str] = []
    for segment in SEGMENTS:
        rates = {side == moved_side: rate for (side, each), rate in turning_rad_per_s.items() if each == segment}
        own, other = rates.get(True), rates.get(False)
        # A segment with one sensor is judged against the liveliest of the rig.
        liveliest = max(turning_rad_per_s.values())
        if other is not None and other > MOVING_RAD_PER_S and other > _CLEARLY_MORE * (own or 0):
            (swapped if own is not None or other > liveliest / _CLEARLY_MORE else unclear).append(segment)
        elif own is not None and (own < MOVING_RAD_PER_S / 2 or own < _CLEARLY_MORE * (other or 0)):
            unclear.append(segment)
    if max(turning_rad_per_s.values()) < MOVING_RAD_PER_S:
        return Diagnosis(WARN, f"Nothing moved. If the {moved_side} leg was swung, its sensors are on the other one.")
    if swapped:
        names = " and ".join(swapped)
        return Diagnosis(ERROR, f"Left and right are swapped at the {names}. Swap the sensors, or their ports.")
    if unclear:
        names = " and ".join(unclear)
        return Diagnosis(WARN, f"Not clear at the {names}. Swing only the {moved_side} leg, from the hip.")
    return Diagnosis(OK, "Left and right are as they should be.")


class SideCheck:
    def __init__(self, legs: Mapping[str, Leg]) -> None:
        self._legs = legs
        self._side, self._ends_s = "", 0.0
        self.verdict: Diagnosis | None = None

    @property
    def side_to_swing(self) -> str:
        return next((side for side, _ in self._live_sensors()), "left")

    def start(self) -> None:
        if not self._live_sensors():
            raise InputError("no sensor is heard")
        self._ends_s, self.verdict = time.monotonic() + _GET_READY_S + _SWINGING_S, None
        self._side = self.side_to_swing

    def tick(self) -> None:
        if self._side and time.monotonic() > self._ends_s:
            turning = {
                key: float(np.sqrt(np.mean(rates**2)))
                for key, sensor in self._live_sensors().items()
                if len(rates := sensor.turning_rad_per_s(_SWINGING_S))
            }
            self.verdict = judge_sides(self._side, turning) if turning else Diagnosis(ERROR, "The sensors fell silent.")
            self._side = ""

    def describe(self) -> dict[str, Any]:
        return {
            "side": self._side or self.side_to_swing,
            "left_s": max(self._ends_s - time.monotonic(), 0.1) if self._side else 0,
            "verdict": self.verdict and self.verdict._asdict(),
        }

    def _live_sensors(self) -> dict[tuple[str, str], Any]:
        every = ((side, *each) for side, leg in self._legs.items() for each in leg.sensors.items())
        return {(side, segment): sensor for side, segment, sensor in every if sensor.heard.lately}


def next_thing(legs: Mapping[str, Mapping[str, Any]], sides: Diagnosis | None) -> Diagnosis:
    """`legs` are as a frame has them."""
    sensors = [(f"{side} {each['segment']}", each) for side, leg in legs.items() for each in leg["sensors"]]
    for side, leg in legs.items():
        if leg["estimator"]["level"] == ERROR and not any(each["level"] == ERROR for each in leg["sensors"]):
            return Diagnosis(ERROR, f"See to the {side} leg: {leg['estimator']['text']}.")
    for name, sensor in sorted(sensors, key=lambda pair: -pair[1]["level"]):
        if sensor["level"] == ERROR or (sensor["level"] and sensor["mounting_standing"] != "provisional"):
            return Diagnosis(sensor["level"], f"See to the {name}: {sensor['health']}")
        if sensor["moves_like"] not in ("", sensor["segment"]):
            return Diagnosis(WARN, f"See to the {name}: {sensor['health']}")
    if sides and sides.level:
        return sides
    if unconfirmed := [name for name, sensor in sensors if sensor["is_live"] and not sensor["is_trusted"]]:
        first = "" if sides else "Check left from right. Then "
        walk = f"{first}have the wearer walk a few strides straight ahead, to confirm the {', '.join(unconfirmed)}."
        return Diagnosis(WARN, walk[0].upper() + walk[1:])
    if not sides:
        return Diagnosis(WARN, "Check left from right.")
    return Diagnosis(OK, "The sensors are ready. Save the calibration, and activate the output when the wearer is.")
