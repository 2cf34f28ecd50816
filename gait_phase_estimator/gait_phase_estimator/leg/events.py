"""The leg's phase and events: a detector's, checked against the cycle, which also fills in for it."""

import math

from gait_phase_common.vocabulary import ORDER, Event, Phase
from gait_phase_estimator import tuning
from gait_phase_estimator.estimates import Detection, GaitEvent
from gait_phase_estimator.sensor.method import Method

_PHASE_AFTER = dict(ORDER.values())
_UNPLACED = (Phase.UNKNOWN, Phase.STANCE)
_LATEST_STRIKE_S = 0.2


class EventKeeper:
    """`phase` is UNKNOWN outside gait, and no event comes then."""

    def __init__(self) -> None:
        self._windows = {
            Event.HEEL_STRIKE: tuning.HEEL_STRIKE_WINDOW,
            Event.HEEL_OFF: tuning.HEEL_OFF_WINDOW,
            Event.TOE_OFF: tuning.TOE_OFF_WINDOW,
        }
        self._gait_s, self._opened_s = -math.inf, math.inf
        self.phase = Phase.UNKNOWN
        self._last_s = dict.fromkeys(Event, -math.inf)
        self._waiting: list[GaitEvent] = []
        self._hint = self._detector_phase = Phase.UNKNOWN
        self._hint_s = self._wrap_s = -math.inf

    def detected(self, detection: Detection) -> None:
        self._waiting += detection.events
        self._detector_phase = detection.phase

    def update(
        self, time_s: float, cycle: float, wrap_s: float | None, hint: Phase, detector: Method | None
    ) -> list[GaitEvent]:
        """`cycle` is NaN outside gait; `hint` is the network's phase; `detector` is the one at work."""
        if time_s < self._opened_s:
            self._opened_s = time_s
        if hint is not self._hint:
            self._hint, self._hint_s = hint, time_s
        if detector and not detector.assisted:
            return self._pass_on(time_s, in_gait=not math.isnan(cycle))
        if math.isnan(cycle):
            self.phase = Phase.UNKNOWN
            if self._waiting:
                self._forget_stale(time_s)
            return []
        if wrap_s is not None:
            self._wrap_s = wrap_s
        events: list[GaitEvent] = []
        if self._waiting:
            self._check_waiting(time_s, cycle, events)
        if self.phase in _UNPLACED:
            # After standing, the lift is still to be announced. A stream that opens in mid-step has missed it.
            from_rest = (
                time_s - self._gait_s > tuning.SHORTEST_REST_S and time_s - self._opened_s > tuning.SHORTEST_REST_S
            )
            self.phase, self._hint_s = Phase.INITIAL_STANCE if from_rest else hint, time_s
        self._gait_s = time_s
        patience_s = tuning.PATIENCE_S if detector else 0.0
        since_wrap_s = time_s - self._wrap_s - (patience_s if self._detector_phase is Phase.SWING else 0.0)
        if 0 <= since_wrap_s < _LATEST_STRIKE_S and self.phase is not Phase.INITIAL_STANCE:
            self._take(Event.HEEL_STRIKE, self._wrap_s, time_s, events)
        elif (
            hint > self.phase
            and time_s - self._hint_s >= patience_s
            and tuning.LIFT_MARGIN < cycle < 1 - tuning.LIFT_MARGIN
        ):
            self._take(Event.TOE_OFF if hint is Phase.SWING else Event.HEEL_OFF, self._hint_s, time_s, events)
        return events

    def _check_waiting(self, time_s: float, cycle: float, events: list[GaitEvent]) -> None:
        waiting, self._waiting = self._waiting, []
        airborne = self._hint is Phase.SWING and cycle > tuning.AIRBORNE_FROM
        for event in waiting:
            earliest, latest = self._windows[event.event]
            if event.event is Event.HEEL_STRIKE and airborne:
                # A weak foot may stop pitching in mid-air, which the detector takes for its landing.
                self._waiting += [event] if time_s - event.time_s < tuning.PATIENCE_S else []
            elif (cycle - earliest) % 1 <= latest - earliest:
                self._take(event.event, event.time_s, time_s, events)

    def _forget_stale(self, time_s: float) -> None:
        """Once the foot is down again, its lift no longer counts, and its landing only for a moment."""
        wait_s = tuning.WAIT_AFTER_LANDING_S if self._detector_phase is Phase.INITIAL_STANCE else tuning.WAIT_FOR_GAIT_S
        self._waiting = [event for event in self._waiting if time_s - event.time_s < wait_s]

    def _pass_on(self, time_s: float, in_gait: bool) -> list[GaitEvent]:
        self.phase, self._gait_s = (self._detector_phase, time_s) if in_gait else (Phase.UNKNOWN, self._gait_s)
        events = [event._replace(detected_s=time_s) for event in self._waiting if event.time_s <= self._gait_s]
        self._waiting = [
            event for event in self._waiting if max(self._gait_s, time_s - tuning.WAIT_FOR_GAIT_S) < event.time_s
        ]
        return events

    def _take(self, event: Event, happened_s: float, now_s: float, events: list[GaitEvent]) -> None:
        phase = _PHASE_AFTER[event]
        in_order = phase > self.phase or (event is Event.HEEL_STRIKE and self.phase is not Phase.INITIAL_STANCE)
        if in_order and happened_s - self._last_s[event] > tuning.SHORTEST_REPEAT_S:
            happened_s = min(max(happened_s, max(self._last_s.values()) + 0.001), now_s)
            self.phase, self._last_s[event] = phase, happened_s
            events.append(GaitEvent(happened_s, now_s, event))
