"""What the bridge is told of a leg, and what it tells a control law. A number that is unknown is NaN."""

from typing import NamedTuple

from gait_phase_common.vocabulary import Activity, Event, Phase

# A law gets words. Each word's index is its constant in gait_phase_msgs.
ACTIVITIES = tuple(activity.word for activity in Activity)
PHASES = tuple(phase.word for phase in Phase)
EVENT_CODES = {event.value: event.word for event in Event}

EVENTS = tuple(EVENT_CODES.values())  # in the order of a stride
JOINTS = ("hip", "knee", "ankle")
CLOCKS = ("cycle", "phase_variable")  # what a curve can follow


class Now(NamedTuple):
    """One moment on both clocks. Stamps are compared with `node_s`; time-outs run on `steady_s`."""

    node_s: float
    steady_s: float


class State(NamedTuple):
    """A GaitState as it was received."""

    stamp_s: float
    activity: str
    phase: str
    phase_variable: float
    cycle: float
    cycle_rate_hz: float
    confidence: float
    speed_mps: float


class Gait(NamedTuple):
    """The leg as a law sees it. `cycle` and `phase_variable` are advanced to when the command will take effect."""

    dt_s: float  # since the previous command
    activity: str
    phase: str
    phase_age_s: float  # how long the phase has lasted
    cycle: float
    phase_variable: float
    speed_mps: float
    events: tuple[str, ...]  # since the previous command
    last_event: str  # empty before the first
    last_event_age_s: float
