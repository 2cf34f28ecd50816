"""One stream of events from two sources: GaitEvent messages, and changes of the state's phase."""

import math

# A change of phase waits this long for its own message, which may turn out to be stale.
_WAIT_FOR_MESSAGE_S = 0.02
# The same event again within this time is the other source's copy.
_SAME_EVENT_S = 0.2


def _event_between(old_phase: str, new_phase: str) -> str | None:
    if new_phase == "swing":
        return "toe_off"
    if old_phase == "swing" and new_phase != "unknown":
        return "heel_strike"
    return "heel_off" if new_phase == "terminal_stance" else None


class EventMerger:
    """Gives each event once, so that a lost message, or a source that sends none, costs no step."""

    def __init__(self) -> None:
        self.last_event = ""
        self.last_event_s = -math.inf
        self.phase_since_s = -math.inf
        self._phase = "unknown"
        self._seen_s: dict[str, float] = {}
        self._implied: list[tuple[float, str]] = []
        self._new: list[str] = []

    def add_event(self, event: str, steady_s: float) -> None:
        if steady_s - self._seen_s.get(event, -math.inf) > _SAME_EVENT_S:
            self._seen_s[event] = self.last_event_s = steady_s
            self.last_event = event
            self._new.append(event)

    def add_phase(self, phase: str, steady_s: float) -> None:
        if phase != self._phase:
            if event := _event_between(self._phase, phase):
                self._implied.append((steady_s, event))
            self._phase, self.phase_since_s = phase, steady_s

    def take(self, steady_s: float) -> tuple[str, ...]:
        """The events since the previous call."""
        while self._implied and steady_s - self._implied[0][0] >= _WAIT_FOR_MESSAGE_S:
            changed_s, event = self._implied.pop(0)
            self.add_event(event, changed_s)
        new = tuple(self._new)
        self._new.clear()
        return new
