"""The shoe's detectors by name."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Protocol

from gait_phase_common.samples import ImuSample
from gait_phase_estimator.estimates import Detection, GaitEvent
from gait_phase_estimator.shoe.paper import PaperDetector, PaperModel
from gait_phase_estimator.shoe.rsvm import RsvmDetector, RsvmModel
from gait_phase_estimator.shoe.state_machine import StateMachineParameters

DETECTORS = ("rsvm", "rsvm-paper", "imu-net")


class Detector(Protocol):
    """Takes finite samples in the shoe's frame, in order of time; `reset` is called after a gap."""

    # The leg's cycle checks its events and fills in for them. A paper's detector goes unaided, to be compared.
    assisted: bool

    def update(self, sample: ImuSample) -> Detection: ...

    def reset(self) -> None: ...

    def finish(self) -> tuple[GaitEvent, ...]:
        """The events that are still unsettled when a recording ends."""


DetectorFactory = Callable[[], Detector]


def detector_factory(
    name: str, side: str, model: Path | None, state_machine: StateMachineParameters, live: bool
) -> DetectorFactory:
    """Reads the model now; each call of the result makes a fresh detector."""
    if name == "imu-net":
        from gait_phase_estimator.shoe.imu_net.detector import imu_net_factory  # onnxruntime is slow to load

        return imu_net_factory(model, live)
    if name == "rsvm-paper":
        return partial(PaperDetector, side, PaperModel.load(model))
    return partial(RsvmDetector, RsvmModel.load(model), state_machine)
