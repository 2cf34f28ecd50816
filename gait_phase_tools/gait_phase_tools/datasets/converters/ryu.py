"""A table a trial. The author's later repository lists the rows of its heel strikes."""

from collections.abc import Sequence
from pathlib import PurePosixPath

import numpy as np
import yaml

from gait_phase_common.samples import STANDARD_GRAVITY_MPS2
from gait_phase_common.vocabulary import Event
from gait_phase_recordings import ReferenceEvent
from gait_phase_tools.datasets.converters.signals import Signals, axes, named_columns
from gait_phase_tools.datasets.listing import Entry


def convert(entry: Entry, files: Sequence[bytes]) -> Signals:
    (sensor,) = entry.rotations_rad
    table = named_columns(files[0])
    time_s = table["timestamp"] - table["timestamp"][0]
    thigh = (
        np.radians(axes(table, "angular_velocity_{}")),
        axes(table, "linear_acceleration_{}") * STANDARD_GRAVITY_MPS2,
    )
    person, trial, _ = PurePosixPath(entry.sources[0].path).parts
    strikes = yaml.safe_load(files[1])["participants"][person]["heel_strikes"][trial]
    events = [ReferenceEvent(time_s[row], sensor.split("_")[0], Event.HEEL_STRIKE) for row in strikes]
    return Signals(time_s, {sensor: thigh}, events)
