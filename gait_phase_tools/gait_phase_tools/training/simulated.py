"""Simulated tracks, for what the recordings lack: fidgeting, stairs, ramps, turns, and exact starts and stops."""

import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from gait_phase_common.vocabulary import SIDES, Activity
from gait_phase_sim import Bout, Scenario, Simulation, simulate
from gait_phase_sim.kinematic.scenario import SHOE_PLACES, STYLES
from gait_phase_tools.offline.truth import steps_from_events
from gait_phase_tools.training.sources import SIMULATED, Source
from gait_phase_tools.training.tracks import TRACK_RATE_HZ, Track, make_track

_FIDGETS = ("tap", "swing", "shift", "handle", "sit", "stand")
# Tests and benchmarks draw their walkers from small seeds.
_FIRST_SEED = 1_000_000
_KINDS = {"walk": 0.35, "slow": 0.15, "turns": 0.2, "stairs": 0.22, "ramps": 0.08}
# The labeller has a runner's toe off so much earlier in the push than the simulator does.
_RUNNING_TOE_OFF_LEAD_S = 0.02


def fidget_tracks(segment: str, count: int, rng: np.random.Generator) -> list[Track]:
    tracks = []
    for _ in range(count):
        seated = rng.random() < 0.4
        kinds = [str(kind) for kind in rng.choice(_FIDGETS, 4, p=[0.28, 0.25, 0.17, 0.15, 0.07, 0.08])]
        bouts = [Bout(kind, rng.uniform(4, 9), seated=seated and kind != "stand") for kind in kinds]
        tracks.append(_track(segment, Scenario(bouts, TRACK_RATE_HZ), rng))
    return tracks


def gait_tracks(segment: str, count: int, rng: np.random.Generator, kinds: Mapping[str, float] = _KINDS) -> list[Track]:
    """`kinds` gives the share of each kind of scenario."""
    return [
        _track(segment, draw_scenario(str(rng.choice(list(kinds), p=list(kinds.values()))), rng), rng)
        for _ in range(count)
    ]


def draw_scenario(kind: str, rng: np.random.Generator) -> Scenario:
    style = str(
        rng.choice(STYLES, p=[0.76, 0.06, 0.08, 0.06, 0.04] if kind == "stairs" else [0.55, 0.14, 0.12, 0.12, 0.07])
    )
    fastest_mps = 2.0 if style == "normal" and kind == "walk" else 1.4 if style == "normal" else 1.0

    def walk(seconds: float) -> Bout:
        speed_mps = rng.uniform(0.15, 0.6) if kind == "slow" else rng.uniform(0.35, fastest_mps)
        return Bout("walk", seconds * rng.uniform(1, 2), speed_mps, rng.uniform(-1, 1) ** 3)

    def stand() -> list[Bout]:
        return [Bout("stand", rng.uniform(1, 3))] * (rng.random() < 0.3)

    def detour() -> Bout:
        side, way = str(rng.choice(SIDES)), rng.choice(["up", "down"])
        if kind == "stairs":
            return Bout(f"stairs_{way}", rng.uniform(4, 8), rng.uniform(0.3, 0.72 if style == "normal" else 0.4))
        if kind == "ramps":
            slope_rad = math.radians(rng.uniform(4, 15))
            return Bout(f"ramp_{way}", rng.uniform(5, 8), rng.uniform(0.5, fastest_mps), slope_rad=slope_rad)
        if rng.random() < 0.3:
            return Bout("sidestep", rng.uniform(3.5, 5), rng.uniform(0.1, 0.45), side=side)
        return Bout("pivot", rng.uniform(1.2, 3.5), rng.uniform(0.05, 0.6), side=side)

    if kind in ("walk", "slow"):
        runs = style == "normal" and kind == "walk"
        bouts = [walk(4), Bout("run", rng.uniform(6, 12), rng.uniform(2, 5.5)) if runs else Bout("stand", 3), walk(4)]
    else:
        bouts = [walk(3), *stand(), detour(), walk(3), *stand(), detour(), walk(3)]
    mount = {
        "softness": rng.random() * (rng.random() < 0.3),
        "shoe_place": rng.choice(SHOE_PLACES, p=[0.6, 0.25, 0.15]),
    }
    return Scenario([Bout("stand", 2), *bouts, Bout("stand", 2)], TRACK_RATE_HZ, style, **mount)


def _track(segment: str, scenario: Scenario, rng: np.random.Generator) -> Track:
    seed = _FIRST_SEED + int(rng.integers(_FIRST_SEED))
    return simulated_track(simulate(scenario, seed), str(rng.choice(SIDES)), segment, seed)


def simulated_track(simulation: Simulation, side: str, segment: str, seed: int) -> Track:
    steps = steps_from_events((event.time_s, event.event) for event in simulation.events if event.side == side)
    contact = simulation.contact[side].copy()
    for number, step in enumerate(steps):
        row = min(int(np.searchsorted(simulation.time_s, step.toe_off_s)), len(simulation.time_s) - 1)
        stride_s = step.heel_strike_s - steps[number - 1].heel_strike_s if number else math.nan
        steps[number] = step = step._replace(length_m=simulation.speed_mps[side][row] * stride_s)
        if simulation.activity[side][row] == Activity.RUNNING:
            steps[number] = step._replace(running=True, toe_off_s=step.toe_off_s - _RUNNING_TOE_OFF_LEAD_S)
            contact[row - round(_RUNNING_TOE_OFF_LEAD_S * TRACK_RATE_HZ) : row] = 0
    source = Source(Path(), SIMULATED, f"{SIMULATED}-{seed}")
    series = simulation.sensors[f"{side}_{segment}"]
    track = make_track(source, side, series, steps, Activity.UNKNOWN if steps else Activity.OTHER)
    rows = np.minimum(np.arange(len(track.signals)), len(contact) - 1)
    return replace(track, contact=contact[rows], task=simulation.task[side][rows])
