"""All that a page shows at one moment. What has not been heard lately is left out, or it would look live."""

import math
import time
from typing import Any

from exo_controller_bridge.laws import find_law
from exo_controller_bridge.laws.base import ProsthesisLaw, StimulationLaw
from exo_controller_bridge.presence import INACTIVE
from gait_phase_bringup.dashboard import curves
from gait_phase_bringup.dashboard.fitting import describe_sensor, next_thing
from gait_phase_bringup.dashboard.leg import COLUMN, Leg
from gait_phase_bringup.dashboard.session import Session
from gait_phase_bringup.dashboard.wording import describe_output
from gait_phase_bringup.hearing import ERROR, HEALTHY, Diagnosis, command_in_words
from gait_phase_common.vocabulary import Activity, Task

_TASKS = [task.word for task in Task]
_ACTIVITIES = [activity.word for activity in Activity]


def make_frame(session: Session, view: str) -> dict[str, Any]:
    """Curves and settings come only with the `view` that shows them."""
    node = session.node
    if session.stop.is_sending:  # the safe state is shown as soon as it is sent
        node.take_commands()
    legs = {side: _leg(session, side, view) for side, leg in node.legs.items() if leg.is_present}
    return {
        "now_s": time.monotonic(),
        "namespace": node.get_namespace(),
        "other_rigs": sorted(node.other_rigs),
        "folder": str(session.folder.path),
        "tasks": _TASKS,
        "legs": legs,
        "next": next_thing(legs, session.sides.verdict)._asdict(),
        "sides": session.sides.describe(),
        "bag": session.recording.describe(),
        "is_stopping": session.stop.is_sending,
        "journal": session.journal.newest_first(),
    }


def _leg(session: Session, side: str, view: str) -> dict[str, Any]:
    leg = session.node.legs[side]
    found = {
        "sensors": [describe_sensor(leg, segment) for segment in leg.segments],
        "estimator": _estimator(leg)._asdict(),
        "gait": _gait(leg),
        "output": _output(session, side) if leg.bridge_name else None,
    }
    if view == "watch":
        found |= {
            "signals": curves.signals(leg, bool(session.node.bridges(leg))),
            "scorecard": session.scores[side].describe(),
        }
    if view == "tune":
        found |= {"settings": session.tuners[side].describe()}
    return found | ({"strides": curves.last_strides(leg)} if view in ("watch", "tune") else {})


def _estimator(leg: Leg) -> Diagnosis:
    if not leg.estimator_heard.lately:
        return Diagnosis(ERROR, "the estimator is silent: it has ended, or is out of reach")
    if not leg.state_heard.lately:
        return Diagnosis(ERROR, "the estimator hears no sensor")
    return max((status.health for status in leg.statuses.about("leg")), default=HEALTHY)


def _gait(leg: Leg) -> dict[str, Any] | None:
    if not (leg.state_heard.lately and len(rows := leg.states.rows)):
        return None
    state = {
        name: value if math.isfinite(value) else None for name, value in zip(COLUMN, rows[-1].tolist(), strict=True)
    }
    words = {
        name: dict(enumerate(every)).get(int(state[name] or 0), "unknown").replace("_", " ")
        for name, every in (("activity", _ACTIVITIES), ("task", _TASKS))
    }
    return words | {name: state[name] for name in ("confidence", "contact", "speed_mps")}


def _output(session: Session, side: str) -> dict[str, Any]:
    leg, settings = session.node.legs[side], session.tuners[side].settings
    bridges, command = session.node.bridges(leg), leg.command if leg.command_heard.lately else None
    law = find_law(settings.values["mode"]) if settings and not settings.problem else None
    return describe_output(bridges, leg.output_status, command and command.safe_state)._asdict() | {
        "mode": leg.statuses.value("output", "mode"),
        "command": command_in_words(command) if command else "",
        "safe_state": bool(command and command.safe_state),
        "answers": bool(bridges),
        "is_active": any(bridge.state != INACTIVE for bridge in bridges),
        "is_latched": any(bridge.latched for bridge in bridges),
        "is_stimulator": bool(law and issubclass(law, StimulationLaw)),
        "is_prosthesis": bool(law and issubclass(law, ProsthesisLaw)),
    }
