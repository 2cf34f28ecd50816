"""What happened to the wearer, from the simulation's truth."""

import numpy as np

from gait_phase_common.samples import GRAVITY_MPS2, Array
from gait_phase_common.vocabulary import GROUNDS, Event, Task
from gait_phase_recordings import ReferenceEvent
from gait_phase_sim.physical.rig import HARNESS_SLACK_M, Rig

BUCKLED_RAD, SUNK_M = 0.9, 0.12
STUB_SHARE_OF_WEIGHT, MID_SWING = 0.05, (0.25, 0.75)
_BENT_RAD = 0.5  # a hip that sinks over a straighter knee has only taken a long step
_TOUCHING_N = 20.0
_SAME_BUCKLE_S = 0.5


def strides(rig: Rig) -> int:
    return sum(swing.landing_s <= rig.time_s for swing in rig.plan.swings)


def buckles_s(rig: Rig) -> Array:
    """When the leg gave way while it was to carry half the weight or more."""
    truth = rig.truth
    upright = np.isin(rig.plan.task_at(truth.time_s), (Task.STANDING, *GROUNDS))
    gave_way = (truth.knee_rad > BUCKLED_RAD) | (truth.sunk_m > SUNK_M) & (truth.knee_rad > _BENT_RAD)
    gave_way |= truth.sunk_m > HARNESS_SLACK_M
    times_s = truth.time_s[upright & (truth.support <= 0.5 + 1e-6) & gave_way]
    return times_s[np.diff(times_s, prepend=-np.inf) > _SAME_BUCKLE_S]


def toe_stubs_s(rig: Rig) -> Array:
    """When the floor met the foot with a twentieth of the weight, in the middle half of a swing."""
    time_s, found_s = rig.truth.time_s, []
    touching = rig.truth.load_n > STUB_SHARE_OF_WEIGHT * GRAVITY_MPS2 * rig.wearer.mass_kg
    for swing in rig.plan.swings:
        start, end = np.searchsorted(time_s, swing.lift_s + np.array(MID_SWING) * (swing.landing_s - swing.lift_s))
        found_s += time_s[start:end][touching[start:end]][:1].tolist()
    return np.array(found_s)


def events(rig: Rig, side: str) -> list[ReferenceEvent]:
    """Toe off and heel strike, as the ends of each planned swing's longest time off the floor."""
    touches_s, found = rig.truth.time_s[rig.truth.load_n > _TOUCHING_N], []
    for swing in rig.plan.swings:
        near_s = touches_s[slice(*np.searchsorted(touches_s, (swing.lift_s - 0.4, swing.landing_s + 0.4)))]
        if len(near_s) > 1 and np.diff(near_s).max() > 0.1:
            last = int(np.argmax(np.diff(near_s)))
            found.append(ReferenceEvent(float(near_s[last]), side, Event.TOE_OFF))
            found.append(ReferenceEvent(float(near_s[last + 1]), side, Event.HEEL_STRIKE))
    return found
