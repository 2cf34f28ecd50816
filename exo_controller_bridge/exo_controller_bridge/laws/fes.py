"""Functional electrical stimulation: a trapezoid for each channel. The defaults correct drop foot."""

import copy
import math
from collections.abc import Container
from dataclasses import dataclass
from typing import Any, NamedTuple

from exo_controller_bridge.gait import EVENTS, Gait
from exo_controller_bridge.laws.base import StimulationLaw, StimulationParameters, follow, follow_foot
from exo_controller_bridge.lists import for_each, require_distinct
from gait_phase_common.parameters import ParameterError, parameter

# Walking is recognised a moment after its first heel off or toe off, which still counts for this long.
_CATCH_UP_S = 1.0
_REST_AFTER_TIMEOUT_S = 0.3
_SCALED = ("ramp_up_s", "extension_s", "ramp_down_s")
_SCALE_LIMITS = (0.35, 1.25)
# A heel that seems to rise sooner in its stance is a shaking sensor, or a forefoot landing.
_EARLIEST_HEEL_OFF_STANCES, _ALWAYS_AFTER_S = 0.5, 0.5
# A lift is a step, whatever the activity, if it follows such a swing and such a stance.
_SWINGS_S, _STANCES_S = (0.15, 1.0), (0.25, 2.5)


class Channel(NamedTuple):
    """One channel's entry in each list of the same name."""

    start: str
    stop: str
    window_start: float
    window_end: float
    intensity: float
    ramp_up_s: float
    extension_s: float
    ramp_down_s: float
    timeout_s: float

    def is_on_after(self, event: str) -> bool:
        """Any event from `start` up to `stop` starts it: so drop foot starts at toe off when no heel off came."""
        first = EVENTS.index(self.start)
        return (EVENTS.index(event) - first) % 3 < (EVENTS.index(self.stop) - first) % 3

    def window_holds(self, progress: float) -> bool:
        return (progress - self.window_start) % 1.0 < (self.window_end - self.window_start) % 1.0


def _seconds(default: float, description: str, low: float = 0, high: float = 2) -> Any:
    return parameter((default,), description, unit="s", limits=(low, high))


@dataclass(frozen=True)
class FesParameters(StimulationParameters):
    channels: tuple[int, ...] = parameter(
        (1,), "As printed on the stimulator. Each list below has one value for all, or one a channel.", limits=(1, 64)
    )
    start: tuple[str, ...] = parameter(
        ("heel_off",), "The event that starts a burst, or window to use the window.", choices=(*EVENTS, "window")
    )
    stop: tuple[str, ...] = parameter(("heel_strike",), "The event that ends it; a window ignores it.", choices=EVENTS)
    window_start: tuple[float, ...] = parameter((0.5,), "Where a window opens.", unit="strides", limits=(0, 1))
    window_end: tuple[float, ...] = parameter((0.0,), "Where it closes; it may wrap.", unit="strides", limits=(0, 1))
    follow: str = follow("cycle")
    intensity: tuple[float, ...] = parameter(
        (1.0,), "The plateau, as a share of what the clinician set.", limits=(0, 1)
    )
    ramp_up_s: tuple[float, ...] = _seconds(0.1, "Time to the plateau. Short can provoke spasm; long lifts late.")
    extension_s: tuple[float, ...] = _seconds(0.1, "The plateau goes on this long after the end, against foot slap.")
    ramp_down_s: tuple[float, ...] = _seconds(0.1, "Time from the plateau to nothing.")
    timeout_s: tuple[float, ...] = _seconds(2.5, "A burst whose end never comes ramps down after this.", 0.3, 6)
    test_burst_s: float = parameter(1.0, "Length of a test burst, before its ramp down.", unit="s", limits=(0.1, 3))
    reference_stride_s: float = parameter(
        1.6,
        "The ramps and the extension are for a stride this long, and scale with the wearer's. 0, which keeps them "
        "fixed, if any of them is given.",
        unit="s",
        limits=(0, 4),
    )
    follow_foot: bool = follow_foot()

    def __post_init__(self) -> None:
        super().__post_init__()
        require_distinct("fes.channels", self.channels)
        for number, channel in self.by_channel().items():
            if channel.start == channel.stop:
                raise ParameterError(f"parameters 'fes.start' and 'fes.stop' are the same event for channel {number}")
            if channel.start == "window" and (channel.window_end - channel.window_start) % 1.0 == 0:
                raise ParameterError(f"parameters 'fes.window_start' and 'fes.window_end' meet for channel {number}")

    def by_channel(self) -> dict[int, Channel]:
        count = len(self.channels)
        columns = (for_each(f"fes.{name}", getattr(self, name), count, "channel") for name in Channel._fields)
        return dict(zip(self.channels, map(Channel._make, zip(*columns, strict=True)), strict=True))


def _share(elapsed_s: float, ramp_s: float) -> float:
    return min(1.0, elapsed_s / ramp_s) if ramp_s else 1.0


class _Envelope:
    """The state of one channel."""

    def __init__(self) -> None:
        self._level = 0.0
        self._on = False  # between its start and its end
        self._burst_s = 0.0
        self._extension_left_s = 0.0
        self._rest_left_s = 0.0
        self._in_window = False

    def update(self, channel: Channel, gait: Gait, events: tuple[str, ...], progress: float, by_foot: bool) -> float:
        if channel.start == "window":
            was_in_window, self._in_window = self._in_window, channel.window_holds(progress)
            if self._in_window != was_in_window:
                self._switch(self._in_window, channel)
        else:
            # A heel that is lowered again gives no event.
            lowered = (
                gait.phase == "initial_stance"
                and gait.phase_age_s < self._burst_s
                and not (by_foot and gait.foot.in_air)
            )
            if lowered and channel.stop == "heel_strike":
                self._switch(False, channel)
            for event in events:
                self._switch(channel.is_on_after(event), channel)
        return channel.intensity * self._advance(channel, gait.dt_s)

    def _switch(self, on: bool, channel: Channel) -> None:
        if on and not self._on and self._rest_left_s <= 0:
            self._on, self._burst_s = True, 0.0
        elif self._on and not on:
            self._on, self._extension_left_s = False, channel.extension_s

    def _advance(self, channel: Channel, dt_s: float) -> float:
        self._rest_left_s -= dt_s
        if self._on or self._extension_left_s > 0:
            self._level = min(1.0, self._level + _share(dt_s, channel.ramp_up_s))
            self._burst_s += dt_s
            self._extension_left_s -= dt_s
            if self._burst_s >= channel.timeout_s:
                self._on, self._extension_left_s = False, 0.0
                self._rest_left_s = channel.ramp_down_s + _REST_AFTER_TIMEOUT_S
        else:
            self._level = max(0.0, self._level - _share(dt_s, channel.ramp_down_s))
        return self._level


class _FootEvents:
    """The events of a foot whose contact is known: also on stairs, in turns and with no mounting."""

    def __init__(self) -> None:
        self._last = "heel_strike"

    def update(self, gait: Gait) -> tuple[str, ...]:
        foot, event = gait.foot, "heel_strike"
        if foot.in_air:
            steps = _SWINGS_S[0] < foot.swung_s < _SWINGS_S[1] and _STANCES_S[0] < foot.stood_s < _STANCES_S[1]
            event = "toe_off" if gait.stepping or steps else self._last
        elif gait.phase in ("terminal_stance", "swing"):
            rested = foot.age_s > min(_EARLIEST_HEEL_OFF_STANCES * foot.usual_stance_s, _ALWAYS_AFTER_S)
            event = "heel_off" if rested else event
        changed, self._last = event != self._last, event
        return (event,) if changed else ()


class Fes(StimulationLaw):
    name = "fes"
    Parameters = FesParameters

    def __init__(self, parameters: FesParameters) -> None:
        self.channels = parameters.channels
        self._settings = parameters.by_channel()
        super().__init__(parameters)

    @classmethod
    def implied(cls, given: Container[str]) -> dict[str, Any]:
        fixed = any(f"{cls.name}.{name}" in given for name in _SCALED)
        return super().implied(given) | ({f"{cls.name}.reference_stride_s": 0.0} if fixed else {})

    @property
    def needs(self) -> tuple[str, ...]:
        return (self.parameters.follow,) if "window" in self.parameters.start else ()

    def reset(self) -> None:
        self._envelopes = {number: _Envelope() for number in self.channels}
        self._starting, self._foot_events = True, _FootEvents()

    def retuned(self, parameters: FesParameters) -> "Fes":
        law = Fes(parameters)
        law._envelopes, law._starting = copy.deepcopy(self._envelopes), self._starting
        law._foot_events = copy.copy(self._foot_events)
        return law

    def update(self, gait: Gait) -> dict[int, float]:
        p, foot = self.parameters, gait.foot
        events = (gait.last_event,) if self._starting and gait.last_event_age_s < _CATCH_UP_S else gait.events
        self._starting, progress, scale = False, getattr(gait, p.follow), 1.0
        if by_foot := p.follow_foot and not math.isnan(gait.contact):
            events = self._foot_events.update(gait)
            progress = progress if gait.activity in p.activities and gait.confidence >= p.min_confidence else math.nan
        if p.reference_stride_s:
            scale = (foot.usual_stance_s + foot.usual_swing_s) / p.reference_stride_s
            scale = min(max(scale, _SCALE_LIMITS[0]), _SCALE_LIMITS[1])
        levels = {}
        for number, channel in self._settings.items():
            scaled = channel._replace(**{name: scale * getattr(channel, name) for name in _SCALED})
            levels[number] = self._envelopes[number].update(scaled, gait, events, progress, by_foot)
        return levels

    def test_burst(self, elapsed_s: float) -> dict[int, float] | None:
        burst_s = self.parameters.test_burst_s
        if elapsed_s >= burst_s + max(self.parameters.ramp_down_s):
            return None
        levels = {}
        for number, channel in self._settings.items():
            fallen = _share(elapsed_s - burst_s, channel.ramp_down_s) if elapsed_s > burst_s else 0.0
            levels[number] = channel.intensity * max(0.0, _share(min(elapsed_s, burst_s), channel.ramp_up_s) - fallen)
        return levels
