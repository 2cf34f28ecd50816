"""Acts out a scenario, and keeps the truth about it."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import map_coordinates

from gait_phase_common.errors import InputError
from gait_phase_common.samples import Array, ImuSeries
from gait_phase_common.vocabulary import MODE_WORDS, SEGMENTS, SIDES, STAIRS, Activity, Event, Task
from gait_phase_recordings import ReferenceEvent
from gait_phase_sim.kinematic import sensing
from gait_phase_sim.kinematic.body import PITCH, ROLL, Body, gate, wander
from gait_phase_sim.kinematic.fidgets import FIDGETS, change_seat, fidget
from gait_phase_sim.kinematic.foot import at_place, move_foot
from gait_phase_sim.kinematic.foot_pitch import Footfall
from gait_phase_sim.kinematic.hips import move_thighs
from gait_phase_sim.kinematic.manners import Manners
from gait_phase_sim.kinematic.scenario import GAIT_KINDS, Bout, Scenario
from gait_phase_sim.kinematic.shanks import ShankHabits, move_shank, on_ankle
from gait_phase_sim.kinematic.steps import Footing, Person, PlannedStep, plan_steps

_LEAST_GRID_HZ = 450
_MARGIN_S = 2.5  # Of grid at each end, so that no movement is cut short.
_FREEZING_S = 0.25
_LIFTING_S = 0.6
_SETTLING_STRIDES = 0.15  # A leg's gait ends this long after its last heel strike.

TimedBout = tuple[Bout, float, float]


@dataclass(frozen=True)
class Simulation:
    """Sensors by name (`left_shoe`, …), and the truth by side, a value for each of `time_s`.

    `activity` and `task` hold values of `Activity` and `Task`; a step's task and incline hold from its toe off to the
    next. `cycle` is NaN, and `speed_mps` zero, unless the leg steps. `contact` is 1, 0, or NaN where it is unclear.
    `shoe_position_m` has the columns x, y and z. `pitch_rad` is by sensor.
    """

    time_s: Array
    sensors: dict[str, ImuSeries]
    events: list[ReferenceEvent]
    activity: dict[str, NDArray[np.uint8]]
    cycle: dict[str, Array]
    speed_mps: dict[str, Array]
    shoe_position_m: dict[str, Array]
    task: dict[str, NDArray[np.uint8]] = field(default_factory=dict)
    contact: dict[str, Array] = field(default_factory=dict)
    incline_rad: dict[str, Array] = field(default_factory=dict)
    pitch_rad: dict[str, Array] = field(default_factory=dict)

    def modes(self) -> tuple[Array, list[str]]:
        """The times and words of a recording's `mode` column: the task of the foot that last left the ground."""
        lifts = [event for event in self.events if event.event is Event.TOE_OFF]
        sides = np.array([SIDES[0], *(event.side for event in lifts)])
        left = sides[np.searchsorted([event.time_s for event in lifts], self.time_s)] == SIDES[0]
        task, activity = (np.where(left, *(truth[side] for side in SIDES)) for truth in (self.task, self.activity))
        words = np.array([MODE_WORDS[each] for each in Task])[task]
        return self.time_s, np.where(activity == Activity.RUNNING, "run", words).tolist()


class _Performance:
    """Bouts acted out on a clock that stops during each pause, which freezes the body wherever it is."""

    def __init__(
        self,
        scenario: Scenario,
        grid_s: Array,
        sampled: slice,
        rng: np.random.Generator,
        shank_rng: np.random.Generator,
        manners: Manners,
    ) -> None:
        self._scenario, self._rng, self._shank_rng, self._grid_s = scenario, rng, shank_rng, grid_s
        self._shanks = ShankHabits.draw(shank_rng)
        self._person = Person.draw(rng, manners)
        step_s = grid_s[1] - grid_s[0]
        edges_s = np.cumsum([0, *(bout.duration_s for bout in scenario.bouts)])
        frozen = np.zeros_like(grid_s)
        for bout, start_s, end_s in zip(scenario.bouts, edges_s, edges_s[1:], strict=False):
            if bout.kind == "pause":
                frozen += gate(grid_s, start_s, end_s, _FREEZING_S)
        self._lag_points = np.cumsum(frozen)
        self._clock_s = grid_s - self._lag_points * step_s
        edges_s = np.interp(edges_s, grid_s, self._clock_s)
        bouts = list(zip(scenario.bouts, edges_s.tolist(), edges_s[1:].tolist(), strict=False))

        margin = math.ceil(_MARGIN_S / step_s)
        self._margin = margin
        self._body = Body(grid_s[0] + np.arange(-margin, len(grid_s) + margin) * step_s)
        self._sample_clock_s = self._clock_s[sampled]
        count = len(self._sample_clock_s)
        self.events: list[ReferenceEvent] = []
        self.activity = {side: np.full(count, Activity.STILL, np.uint8) for side in SIDES}
        self.cycle = {side: np.full(count, np.nan) for side in SIDES}
        self.speed_mps = {side: np.zeros(count) for side in SIDES}
        self.task = {side: np.full(count, Task.STANDING, np.uint8) for side in SIDES}
        self.contact = {side: np.ones(count) for side in SIDES}
        self.incline_rad = {side: np.zeros(count) for side in SIDES}

        self._sway()
        self._sit(bouts)
        self._fidget(bouts)
        self._walk(bouts)
        held = frozen[sampled] > 0.5
        for side in SIDES:
            self.activity[side][held], self.cycle[side][held], self.speed_mps[side][held] = Activity.STILL, np.nan, 0

    def pose(self, side: str, segment: str) -> Array:
        pose = on_ankle(self._body, side, self._shanks) if segment == "shank" else self._body.pose(side, segment)
        if segment == "shoe":
            pose = at_place(pose, self._scenario.shoe_place)
        if not self._lag_points[-1]:
            return pose[:, self._margin : -self._margin]
        points = self._margin + np.arange(len(self._grid_s)) - self._lag_points
        return np.array([map_coordinates(channel, [points], mode="nearest") for channel in pose])

    def _samples(self, start_s: float, end_s: float) -> slice:
        return slice(*np.searchsorted(self._sample_clock_s, (start_s, end_s)))

    def _sway(self) -> None:
        """Nobody stands quite still."""
        span, time_s = self._body.window(-math.inf, math.inf)
        sway = {channel: 0.003 * wander(self._rng, time_s, 0.6) for channel in (ROLL, PITCH)}
        for side, segment in itertools.product(SIDES, ("shank", "thigh")):
            self._body.add(side, segment, span, sway)

    def _sit(self, bouts: Sequence[TimedBout]) -> None:
        for seated, group in itertools.groupby(bouts, lambda timed: timed[0].seated):
            if not seated:
                continue
            spell = list(group)
            start_s, end_s = spell[0][1], spell[-1][2]
            flexion_rad = self._rng.uniform(1.2, 1.6)
            moving_s = min(self._rng.uniform(1.2, 2), (end_s - start_s) / 2)
            # A scenario that opens or closes seated does its sitting down or standing up off the record.
            down_s = start_s - moving_s - 0.1 if spell[0] is bouts[0] else start_s
            up_s = end_s + 0.1 if spell[-1] is bouts[-1] else end_s - moving_s
            for side in SIDES:
                self.task[side][self._samples(down_s, up_s)] = Task.SITTING
            for from_s, down in ((down_s, True), (up_s, False)):
                change_seat(self._body, flexion_rad, from_s, from_s + moving_s, down)
                for side in SIDES:
                    span = self._samples(from_s, from_s + moving_s)
                    self.activity[side][span] = Activity.OTHER
                    self.task[side][span] = Task.SITTING_DOWN if down else Task.STANDING_UP

    def _fidget(self, bouts: Sequence[TimedBout]) -> None:
        for (bout, start_s, end_s), side in itertools.product(bouts, SIDES):
            if bout.kind in FIDGETS and (bout.side in ("both", side) or bout.kind == "shift"):
                fidget(self._body, bout.kind, side, bout.seated, start_s, end_s, self._rng)
                self.activity[side][self._samples(start_s, end_s)] = Activity.OTHER
                if bout.kind in ("swing", "handle"):
                    self.contact[side][self._samples(start_s, end_s)] = np.nan
                if bout.kind == "swing":
                    self.contact[side][self._samples(start_s + _LIFTING_S, end_s - _LIFTING_S)] = 0

    def _walk(self, bouts: Sequence[TimedBout]) -> None:
        heading_rad, stances = 0.0, dict.fromkeys(SIDES, Footing())
        for in_gait, group in itertools.groupby(bouts, lambda timed: timed[0].kind in GAIT_KINDS):
            if not in_gait:
                continue
            moving = [timed for timed in group if timed[0].kind != "pause"]
            steps = plan_steps(moving, heading_rad, self._scenario, self._person, self._rng)
            if not steps:
                raise InputError(f"{moving[0][0].kind} for {moving[0][0].duration_s:g} s is too short for two steps")
            steps[:2] = [replace(step, stood=stances[step.side]) for step in steps[:2]]
            stances = {step.side: step.footing for step in steps}
            heading_rad += sum(step.turn_rad for step in steps) / 2
            move_thighs(self._body, steps, self._person, self._scenario.ringing, self._rng)
            for side in SIDES:
                own = [step for step in steps if step.side == side]
                footfalls = [self._step(step) for step in own]
                ringing = self._scenario.ringing
                move_shank(self._body, own, footfalls, self._person, self._shanks, ringing, self._shank_rng)
                self._record(own, footfalls)
        self.events.sort()

    def _step(self, step: PlannedStep) -> Footfall:
        footfall = move_foot(self._body, step, self._person, self._scenario, self._rng)
        times_s = np.interp(footfall, self._clock_s, self._grid_s)
        for time_s, event in zip(times_s.tolist(), (Event.HEEL_OFF, Event.TOE_OFF, Event.HEEL_STRIKE), strict=True):
            self.events.append(ReferenceEvent(time_s, step.side, event))
        return footfall

    def _record(self, steps: Sequence[PlannedStep], footfalls: Sequence[Footfall]) -> None:
        """The truth of one leg's passage. Before its first heel strike and after its last, the cycle keeps its pace."""
        side, strikes_s = steps[0].side, [footfall.heel_strike_s for footfall in footfalls]
        first_s = min(strikes_s[0] - steps[0].stride_time_s, footfalls[0].heel_off_s)
        edges_s = np.array([first_s, *strikes_s, strikes_s[-1] + steps[-1].stride_time_s])
        span = self._samples(footfalls[0].heel_off_s, strikes_s[-1] + _SETTLING_STRIDES * steps[-1].stride_time_s)
        strides = np.interp(self._sample_clock_s[span], edges_s, np.arange(len(edges_s)))
        which = np.minimum(strides.astype(int), len(steps) - 1)
        self.cycle[side][span] = strides % 1
        self.activity[side][span] = np.array([_activity(step) for step in steps])[which]
        self.speed_mps[side][span] = (np.array([step.length_m for step in steps]) / np.diff(edges_s)[:-1])[which]
        for step, (heel_off_s, toe_off_s, strike_s) in zip(steps, footfalls, strict=True):
            onward = slice(self._samples(heel_off_s if step is steps[0] else toe_off_s, math.inf).start, span.stop)
            self.task[side][onward], self.incline_rad[side][onward] = step.footing
            self.contact[side][self._samples(toe_off_s, strike_s)] = 0


def _activity(step: PlannedStep) -> Activity:
    return Activity.OTHER if step.footing.ground in STAIRS else Activity.RUNNING if step.running else Activity.WALKING


def simulate(scenario: Scenario, seed: int = 0) -> Simulation:
    """The same scenario and seed always give the same result; another seed gives another person."""
    if seed < 0:
        raise InputError(f"the seed is {seed}; it must be 0 or more")
    # Shanks and manners draw from streams of their own, so that a seed gives the walks that it was released with.
    acting, measuring, shanks, manners = (np.random.default_rng([seed, stream]) for stream in range(4))
    # An odd number of grid points to a sample puts its stamp on the middle one.
    points = math.ceil(_LEAST_GRID_HZ / scenario.rate_hz) | 1
    time_s = np.arange(round(scenario.duration_s * scenario.rate_hz)) / scenario.rate_hz
    grid_s = (np.arange(len(time_s) * points) - points // 2) / (scenario.rate_hz * points)
    sampled = slice(points // 2, None, points)
    performance = _Performance(scenario, grid_s, sampled, acting, shanks, Manners.draw(manners))

    sensors, shoe_position_m, pitch_rad = {}, {}, {}
    for side, segment in itertools.product(SIDES, SEGMENTS):
        pose = performance.pose(side, segment)
        quat = sensing.quaternions(pose[:, sampled]) if segment == "thigh" else None
        readings = sensing.readings(pose, scenario, points, shanks if segment == "shank" else measuring)
        sensors[f"{side}_{segment}"] = ImuSeries(time_s, *readings, quat)
        pitch_rad[f"{side}_{segment}"] = pose[PITCH, sampled]
        if segment == "shoe":
            shoe_position_m[side] = sensing.position_m(pose[:, sampled]).T
    gait = performance.events, performance.activity, performance.cycle, performance.speed_mps
    truth = *gait, shoe_position_m, performance.task, performance.contact, performance.incline_rad, pitch_rad
    return Simulation(time_s, sensors, *truth)
