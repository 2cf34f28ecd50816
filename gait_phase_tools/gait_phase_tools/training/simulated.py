"""Simulated tracks, for what the recordings lack: fidgeting, and exact starts, stops and changes of gait."""

import math
from pathlib import Path

import numpy as np

from gait_phase_common.vocabulary import SIDES, Activity
from gait_phase_sim import Bout, Scenario, simulate
from gait_phase_sim.kinematic.scenario import STYLES
from gait_phase_tools.offline.truth import steps_from_events
from gait_phase_tools.training.sources import Source
from gait_phase_tools.training.tracks import TRACK_RATE_HZ, Track, make_track

_FIDGETS = ("tap", "swing", "shift", "handle", "sit", "stand")
# Tests and benchmarks draw their walkers from small seeds.
_FIRST_SEED = 1_000_000


def fidget_tracks(segment: str, count: int, rng: np.random.Generator) -> list[Track]:
    tracks = []
    for _ in range(count):
        seated = rng.random() < 0.4
        kinds = [str(kind) for kind in rng.choice(_FIDGETS, 4, p=[0.28, 0.25, 0.17, 0.15, 0.07, 0.08])]
        bouts = [Bout(kind, rng.uniform(4, 9), seated=seated and kind != "stand") for kind in kinds]
        tracks.append(_track(segment, Scenario(bouts, TRACK_RATE_HZ), rng))
    return tracks


def gait_tracks(segment: str, count: int, rng: np.random.Generator) -> list[Track]:
    tracks = []
    for _ in range(count):
        style = str(rng.choice(STYLES, p=[0.55, 0.15, 0.15, 0.15]))
        fastest_mps = 2.0 if style == "normal" else 1.0
        walks = [
            Bout("walk", rng.uniform(4, 8), rng.uniform(0.25, fastest_mps), rng.uniform(-1, 1) ** 3) for _ in range(2)
        ]
        middle = Bout("run", rng.uniform(6, 12), rng.uniform(2, 5.5)) if style == "normal" else Bout("stand", 3)
        bouts = [Bout("stand", 2), walks[0], middle, walks[1], Bout("stand", 2)]
        tracks.append(_track(segment, Scenario(bouts, TRACK_RATE_HZ, style), rng))
    return tracks


def _track(segment: str, scenario: Scenario, rng: np.random.Generator) -> Track:
    seed = _FIRST_SEED + int(rng.integers(_FIRST_SEED))
    simulation = simulate(scenario, seed)
    side = str(rng.choice(SIDES))
    steps = steps_from_events((event.time_s, event.event) for event in simulation.events if event.side == side)
    for number, step in enumerate(steps):
        row = min(int(np.searchsorted(simulation.time_s, step.toe_off_s)), len(simulation.time_s) - 1)
        stride_s = step.heel_strike_s - steps[number - 1].heel_strike_s if number else math.nan
        running = simulation.activity[side][row] == Activity.RUNNING
        steps[number] = step._replace(running=bool(running), length_m=simulation.speed_mps[side][row] * stride_s)
    source = Source(Path(), "simulated", f"simulated-{seed}")
    series = simulation.sensors[f"{side}_{segment}"]
    return make_track(source, side, series, steps, Activity.UNKNOWN if steps else Activity.OTHER)
