"""The estimates in a bag of our own topics, each placed at the moment when it reached the recorder."""

import math
from array import array
from collections.abc import Iterator
from statistics import median
from typing import Any

from gait_phase_common.errors import InputError
from gait_phase_common.vocabulary import SIDES, Activity, Event, Phase, Task
from gait_phase_estimator.estimates import GaitEvent, GaitState, LegState, LegUpdate, Stride
from gait_phase_recordings import Bag
from gait_phase_recordings.bags.definitions import TYPE_PREFIX, own_definitions
from gait_phase_recordings.units import NS_PER_S
from gait_phase_tools.evaluation.estimates import LegEstimates

_ESTIMATES = ("LegState", "GaitState", "DiscretePhase", "GaitEvent")
_KINDS = (*_ESTIMATES, "Stride", "PhaseVariable")
# Outside this, the recorder's clock is not that of the stamps.
_PLAUSIBLE_LATENCY_S = (-0.001, 2.0)


def _kinds(bag: Bag) -> dict[str, str]:
    names = {TYPE_PREFIX + kind: kind for kind in _KINDS}
    return {name: names[t.type_name] for name, t in sorted(bag.topics.items()) if t.count and t.type_name in names}


def has_estimates(bag: Bag) -> bool:
    return any(kind in _ESTIMATES for kind in _kinds(bag).values())


def read_tracks(bag: Bag, warnings: list[str]) -> dict[str, LegEstimates]:
    """By side."""
    legs: dict[str, dict[str, str]] = {}
    for name, kind in _kinds(bag).items():
        side = next((part for part in reversed(name.split("/")) if part in SIDES), None)
        if side is None:
            warnings.append(f"{name} is in no namespace left or right; it was taken for the left leg")
        other = legs.setdefault(side or "left", {}).setdefault(kind, name)
        if other != name:
            raise InputError(f"{bag.path}: {other} and {name} are of the same leg; record one of them")
    try:
        return {side: _read_leg(bag, legs[side], warnings) for side in SIDES if set(legs.get(side, ())) & {*_ESTIMATES}}
    except InputError:
        raise
    except (AttributeError, ValueError) as error:
        raise InputError(f"{bag.path}: its messages are not those of this gait_phase_msgs ({error})") from error


def _seconds(stamp: Any) -> float:
    return (stamp.sec * NS_PER_S + stamp.nanosec) / NS_PER_S


def _read_leg(bag: Bag, topics: dict[str, str], warnings: list[str]) -> LegEstimates:
    definitions = own_definitions()

    def messages(kind: str) -> Iterator[tuple[float, float, Any]]:
        """The stamp of the sample behind each message, and how much later the message was received."""
        for _, received_ns, message in bag.messages([topics[kind]] if kind in topics else [], definitions):
            own_stamp = getattr(message, "detected_stamp", None) or getattr(message, "stamp", None)
            stamp_s = _seconds(own_stamp or message.header.stamp)
            yield stamp_s, received_ns / NS_PER_S - stamp_s, message

    main = next(kind for kind in _ESTIMATES if kind in topics)
    ages_s = array("d", (age_s for _, age_s, _ in messages(main)))
    usual_s = median(ages_s or [0.0])
    timed = _PLAUSIBLE_LATENCY_S[0] <= usual_s <= _PLAUSIBLE_LATENCY_S[1]
    if not timed:
        warnings.append(
            f"{topics[main]} was received {usual_s:+.3f} s from its stamps, so the recorder had another clock; "
            "the latency is unknown, and the estimates were scored at their stamps"
        )
    track = LegEstimates()
    # A bag from `estimate` never ran live: each of its messages arrives at its own stamp.
    track.latencies_s = [max(age_s, 0.0) for age_s in ages_s] if timed and usual_s else []

    def arrivals(kind: str) -> Iterator[tuple[float, Any]]:
        return ((stamp_s + timed * max(age_s, 0.0), message) for stamp_s, age_s, message in messages(kind))

    if main == "LegState":
        for time_s, message in arrivals(main):
            update, leg = LegUpdate(), LegState(time_s, *(getattr(message, name) for name in LegState._fields[1:]))
            update.leg = leg._replace(activity=Activity(leg.activity), phase=Phase(leg.phase), task=Task(leg.task))
            track.add(update)
    elif main == "GaitState":
        for time_s, message in arrivals(main):
            numbers = (getattr(message, name) for name in GaitState._fields[3:])
            track.add(LegUpdate(GaitState(time_s, Activity(message.activity), Phase(message.phase), *numbers)))
    else:
        for time_s, message in arrivals("DiscretePhase"):
            track.add(LegUpdate(GaitState(time_s, Activity.UNKNOWN, Phase(message.phase), *[math.nan] * 5)))
    track.events = [GaitEvent(_seconds(m.stamp), time_s, Event(m.event)) for time_s, m in arrivals("GaitEvent")]
    if "GaitEvent" not in topics:
        warnings.append(f"no gait/events was recorded beside {topics[main]}, so every event counts as missed")
    for _, _, message in messages("Stride"):
        numbers = (getattr(message, name) for name in Stride._fields[1:-1])
        track.strides.append(Stride._make([_seconds(message.start_stamp), *numbers, ""]))
    for stamp_s, _, message in messages("PhaseVariable"):
        track.add_thigh(stamp_s, message.thigh_angle_rad, message.thigh_rate_rad_per_s)
    return track
