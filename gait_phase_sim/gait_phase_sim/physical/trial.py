"""The closed loop: the rig's readings through the real estimator and supervisor, and their commands back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from exo_controller_bridge import Controller, ProsthesisLaw
from exo_controller_bridge.laws import find_law
from exo_controller_bridge.safety.supervisor import LAW_FAILED
from gait_phase_common.errors import InputError
from gait_phase_common.parameters import from_values, refuse_misspelt_names, specs
from gait_phase_common.samples import Array, ImuSeries
from gait_phase_common.vocabulary import SEGMENTS
from gait_phase_estimator import LegEstimator, LegParameters
from gait_phase_sim.kinematic.scenario import Bout
from gait_phase_sim.physical.faults import Fault, Faults
from gait_phase_sim.physical.fitting import for_virtual_sensors
from gait_phase_sim.physical.plan import make_plan
from gait_phase_sim.physical.rig import Rig
from gait_phase_sim.physical.wearer import Wearer


@dataclass(frozen=True)
class Trial:
    """`bridge` and `estimator` are parameters by their dotted names. `device_sensors` adds joint angles and load."""

    wearer: Wearer
    bouts: Sequence[Bout]
    bridge: Mapping[str, Any]
    estimator: Mapping[str, Any] = field(default_factory=dict)
    side: str = "left"
    sensors: Sequence[str] = SEGMENTS
    device_sensors: bool = False
    faults: Sequence[Fault] = ()

    def __post_init__(self) -> None:
        if not self.sensors or not set(self.sensors) <= set(SEGMENTS):
            raise InputError(f"the sensors are {','.join(self.sensors)!r}; choose among {', '.join(SEGMENTS)}")
        duration_s = sum(bout.duration_s for bout in self.bouts)
        if late := [fault for fault in self.faults if fault.time_s >= duration_s]:
            raise InputError(f"the fault {late[0].kind}@{late[0].time_s:g} comes after the end, at {duration_s:g} s")


@dataclass(frozen=True)
class Outcome:
    """A row for each sample. `contact` is the estimate."""

    trial: Trial
    rig: Rig
    imus: dict[str, ImuSeries]
    contact: Array
    held: list[str]


def run_trial(trial: Trial) -> Outcome:
    controller = Controller(trial.bridge)
    if not issubclass(find_law(trial.bridge["mode"]), ProsthesisLaw):
        raise InputError(f"the mode is {trial.bridge['mode']}; the simulated wearer needs a prosthesis mode")
    refuse_misspelt_names(trial.estimator, [spec.name for spec in specs(LegParameters)])
    estimator = LegEstimator(trial.side, from_values(LegParameters, for_virtual_sensors(trial.estimator)))
    rig, faults = Rig(trial.wearer, make_plan(trial.bouts, trial.wearer)), Faults(trial.faults)
    controller.activate()
    samples, contacts, held, contact = [], [], [], np.nan
    while not rig.finished:
        rig.toe_force_n = faults.toe_force_n(rig.time_s)
        readings = rig.advance()
        time_s = readings.time_s
        for segment, sample in faults.arrivals(readings, trial.sensors):
            controller.observe(update := estimator.update(segment, sample), time_s)
            contact = update.leg.contact if update.leg else contact
        if trial.device_sensors:
            controller.observe_device(time_s, readings.angles_rad, readings.rates_rad_per_s, readings.load_n)
        if faults.stops(time_s):
            controller.stop()
        rig.command(controller.command(time_s).values)
        if controller.held.startswith(LAW_FAILED):
            raise InputError(f"at {time_s:g} s {controller.held}")
        samples.append([(*each.gyro, *each.accel) for each in readings.imus.values()])
        contacts.append(contact)
        held.append(controller.held)
    imus = {
        segment: ImuSeries(rig.truth.time_s, values[:, :3], values[:, 3:])
        for segment, values in zip(SEGMENTS, np.array(samples).transpose(1, 0, 2), strict=True)
    }
    return Outcome(trial, rig, imus, np.array(contacts), held)
