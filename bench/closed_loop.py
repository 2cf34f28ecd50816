"""The prosthesis modes on simulated wearers, whose leg only the commands move.

The laws were shaped on seeds under 20, and from 100. Give a first seed and a number to score others than 20 to 39.
"""

import sys
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from joblib import Parallel, delayed

from bench.common import ROOT, print_table
from exo_controller_bridge.settings import values_for_leg
from gait_phase_common.parameter_files import read_parameter_file
from gait_phase_sim import parse_bouts
from gait_phase_sim.physical import faults, judging
from gait_phase_sim.physical.fitting import USUAL_MASS_KG, agree_on_mass
from gait_phase_sim.physical.plan import make_plan
from gait_phase_sim.physical.trial import Trial, run_trial
from gait_phase_sim.physical.wearer import Wearer

BOUTS = {
    "Stand, at least 50 strides at 1.0 m/s, stop": "stand:5,walk:69@1.0,stand:3",
    "0.4 m/s": "stand:2,walk:20@0.4,stand:1",
    "1.5 m/s": "stand:2,walk:13@1.5,stand:1",
    "Ramps of 8°, up and down": "stand:2,walk:3@0.9,ramp_up:7@0.9,walk:3@0.9,ramp_down:7@0.9,walk:4@0.9,stand:1",
    "Walk, sit down, stand up, walk": "stand:2,walk:4@0.8,stand:1,sit:7,stand:1,walk:4@0.8,stand:1",
}
SHORT_WALK = "stand:2,walk:10@1.0,stand:1"
FAULT_WALK = "stand:2,walk:7.5@1.0,stand:1"


def trial(seed: int, bouts: str) -> Trial:
    wearer = Wearer.draw(seed)
    return Trial(wearer, parse_bouts(bouts), agree_on_mass({"mode": "prosthesis"}, wearer.mass_kg)[0])


def with_fault(walk: Trial, kind: str, share: float) -> Trial:
    """So far through the second stride; a toe can catch only in its swing."""
    before, swing = make_plan(walk.bouts, walk.wearer).swings[1:3]
    start_s = swing.lift_s if kind == "trip" else before.landing_s
    return replace(walk, faults=[faults.Fault(kind, start_s + share * (swing.landing_s - start_s))])


def count(each: Trial) -> tuple[int, int, int]:
    rig = run_trial(each).rig
    return judging.strides(rig), len(judging.buckles_s(rig)), len(judging.toe_stubs_s(rig))


def row(name: str, trials: Sequence[Trial]) -> list[object]:
    cells: list[object] = [name]
    for device_sensors in (False, True):
        counts = Parallel(n_jobs=-1)(delayed(count)(replace(each, device_sensors=device_sensors)) for each in trials)
        cells += np.sum(counts, axis=0).tolist()[device_sensors:]  # the strides are the same
    return cells


def rows(seeds: range) -> Iterator[list[object]]:
    for name, bouts in BOUTS.items():
        yield row(name, [trial(seed, bouts) for seed in seeds])
    for segment in ("shoe", "shank"):
        yield row(
            f"1.0 m/s, {segment} IMU only", [replace(trial(seed, SHORT_WALK), sensors=[segment]) for seed in seeds]
        )
    for kind in faults.KINDS:
        walks = [with_fault(trial(seed, FAULT_WALK), kind, number / len(seeds)) for number, seed in enumerate(seeds)]
        yield row(f"Fault `{kind}`", walks)
    for mode in ("prosthesis_impedance", "prosthesis_phase"):
        file = values_for_leg(read_parameter_file(ROOT / "exo_controller_bridge" / "config" / f"{mode}.yaml"), "left")
        for name, bridge in (("defaults", {"mode": mode}), ("its parameter file", file)):
            walks = [Trial(Wearer.draw(seed, USUAL_MASS_KG), parse_bouts(SHORT_WALK), bridge) for seed in seeds]
            yield row(f"`{mode}`, {name}, 75 kg", walks)


def main(first_seed: int = 20, wearers: int = 20) -> None:
    header = [
        "Trial",
        "Strides",
        "Buckles",
        "Toe stubs",
        "Buckles with load and angles",
        "Toe stubs with load and angles",
    ]
    method = (
        f"{wearers} [simulated wearers](simulator.md) of 50 to 100 kg, in the mode `prosthesis` with only the mass "
        "set, and all three IMUs. The law was shaped on other seeds. Each wearer meets a fault at another point of "
        "the stride and walks on, so after a stop the stiff leg drags its toe."
    )
    print_table("Buckles and toe stubs", header, rows(range(first_seed, first_seed + wearers)), method)
    started_s = time.process_time()
    simulated_s = run_trial(trial(first_seed, SHORT_WALK)).rig.time_s
    print(f"\nOne core simulates {simulated_s / (time.process_time() - started_s):.0f} times as fast as real time.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
