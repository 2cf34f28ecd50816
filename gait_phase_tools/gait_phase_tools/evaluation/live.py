"""The estimates in a bag of our own topics, each placed at the moment when it reached the recorder."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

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


def side_of(topic: str) -> str | None:
    return next((part for part in reversed(topic.split("/")) if part in SIDES), None)


def _topics(bag: Bag, warnings: list[str]) -> dict[str, dict[str, str]]:
    """By side and kind of message."""
    legs: dict[str, dict[str, str]] = {}
    for name, kind in _kinds(bag).items():
        if (side := side_of(name)) is None:
            warnings.append(f"{name} is in no namespace left or right; it was taken for the left leg")
        other = legs.setdefault(side or "left", {}).setdefault(kind, name)
        if other != name:
            raise InputError(f"{bag.path}: {other} and {name} are of the same leg; record one of them")
    return legs


def read_tracks(bag: Bag, warnings: list[str]) -> dict[str, LegEstimates]:
    """By side."""
    legs = _topics(bag, warnings)
    try:
        return {side: _read_leg(bag, legs[side], warnings) for side in SIDES if set(legs.get(side, ())) & {*_ESTIMATES}}
    except InputError:
        raise
    except (AttributeError, ValueError) as error:
        raise InputError(f"{bag.path}: its messages are not those of this gait_phase_msgs ({error})") from error


def updates(bag: Bag) -> Iterator[tuple[str, LegUpdate]]:
    """Each side and state, at its stamp, with the events that came since the last, as a bridge would hear them."""
    sides: dict[str, str] = {}
    for side, topics in _topics(bag, []).items():
        states = topics.get("LegState") or topics.get("GaitState")
        sides |= dict.fromkeys(filter(None, (states, topics.get("GaitEvent"))), side)
    events: dict[str, tuple[GaitEvent, ...]] = {}
    for topic, _, message in bag.messages(list(sides), own_definitions()):
        side = sides[topic]
        if hasattr(message, "event"):
            event = GaitEvent(seconds(message.stamp), seconds(message.detected_stamp), Event(message.event))
            events[side] = (*events.get(side, ()), event)
        else:
            yield side, _update(seconds(message.header.stamp), message, events.pop(side, ()))


def seconds(stamp: Any) -> float:
    return (stamp.sec * NS_PER_S + stamp.nanosec) / NS_PER_S


def _update(time_s: float, message: Any, events: tuple[GaitEvent, ...] = ()) -> LegUpdate:
    """From a GaitState or a LegState."""
    numbers = (getattr(message, name) for name in GaitState._fields[3:])
    state = GaitState(time_s, Activity(message.activity), Phase(message.phase), *numbers)
    update = LegUpdate(state, events)
    if hasattr(message, "task"):
        leg = LegState._make([*state, *(getattr(message, name) for name in LegState._fields[len(state) :])])
        update.leg = leg._replace(task=Task(leg.task))
    return update


def _read_leg(bag: Bag, topics: dict[str, str], warnings: list[str]) -> LegEstimates:
    definitions = own_definitions()

    def messages(kind: str) -> Iterator[tuple[float, float, Any]]:
        """The stamp of the sample behind each message, and how much later the message was received."""
        for _, received_ns, message in bag.messages([topics[kind]] if kind in topics else [], definitions):
            own_stamp = getattr(message, "detected_stamp", None) or getattr(message, "stamp", None)
            stamp_s = seconds(own_stamp or message.header.stamp)
            yield stamp_s, received_ns / NS_PER_S - stamp_s, message

    main = next(kind for kind in _ESTIMATES if kind in topics)
    stamps_s, ages_s = np.fromiter((each[:2] for each in messages(main)), np.dtype((float, 2))).T
    usual_s = float(np.median(ages_s)) if len(ages_s) else 0.0
    track = LegEstimates()
    timed = _PLAUSIBLE_LATENCY_S[0] <= usual_s <= _PLAUSIBLE_LATENCY_S[1]
    if not timed:
        track.other_clock = np.column_stack([stamps_s + ages_s, stamps_s])
        warnings.append(
            f"{topics[main]} was received {usual_s:+.3f} s from its stamps, so the recorder had another clock; "
            "the latency is unknown, and the estimates were scored at their stamps"
        )
    # A bag from `estimate` never ran live: each of its messages arrives at its own stamp.
    track.latencies_s = np.maximum(ages_s, 0.0).tolist() if timed and usual_s else []

    def arrivals(kind: str) -> Iterator[tuple[float, Any]]:
        return ((stamp_s + timed * max(age_s, 0.0), message) for stamp_s, age_s, message in messages(kind))

    if main in ("LegState", "GaitState"):
        for time_s, message in arrivals(main):
            track.add(_update(time_s, message))
    else:
        for time_s, message in arrivals("DiscretePhase"):
            track.add(LegUpdate(GaitState(time_s, Activity.UNKNOWN, Phase(message.phase), *[math.nan] * 5)))
    track.events = [GaitEvent(seconds(m.stamp), time_s, Event(m.event)) for time_s, m in arrivals("GaitEvent")]
    if "GaitEvent" not in topics:
        warnings.append(f"no gait/events was recorded beside {topics[main]}, so every event counts as missed")
    for _, _, message in messages("Stride"):
        numbers = (getattr(message, name) for name in Stride._fields[1:-1])
        track.strides.append(Stride._make([seconds(message.start_stamp), *numbers, ""]))
    for stamp_s, _, message in messages("PhaseVariable"):
        track.add_thigh(stamp_s, message.thigh_angle_rad, message.thigh_rate_rad_per_s)
    return track
