"""The content of a trial's summary.json."""

from collections import Counter
from typing import Any

import numpy as np

from gait_phase_sim.physical import judging
from gait_phase_sim.physical.trial import Outcome

FORMAT_VERSION = 1


def summary(outcome: Outcome) -> dict[str, Any]:
    trial, rig, truth = outcome.trial, outcome.rig, outcome.rig.truth
    buckles_s, toe_stubs_s = judging.buckles_s(rig), judging.toe_stubs_s(rig)
    held = Counter(filter(None, outcome.held))
    torques_nm = {"knee": truth.knee_nm, "ankle": truth.ankle_nm}
    return {
        "format_version": FORMAT_VERSION,
        "simulated": True,
        "mode": trial.bridge["mode"],
        "seed": trial.wearer.seed,
        "mass_kg": round(trial.wearer.mass_kg, 1),
        "height_m": round(trial.wearer.height_m, 2),
        "sensors": [*trial.sensors, *(["joint_states", "load"] if trial.device_sensors else [])],
        "faults": [fault._asdict() for fault in trial.faults],
        "duration_s": rig.plan.duration_s,
        "strides": judging.strides(rig),
        "buckles": len(buckles_s),
        "toe_stubs": len(toe_stubs_s),
        "buckles_s": buckles_s.tolist(),
        "toe_stubs_s": toe_stubs_s.tolist(),
        "peak_load_n": round(float(truth.load_n.max())),
        "peak_torque_nm": {joint: round(float(np.abs(values).max()), 1) for joint, values in torques_nm.items()},
        "held_share": {reason: round(ticks / len(outcome.held), 4) for reason, ticks in held.most_common()},
    }
