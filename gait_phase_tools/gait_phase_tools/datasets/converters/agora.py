"""A MATLAB file a trial, on the uneven clock of its foot switches. An entry is a piece between two gaps."""

from collections.abc import Sequence

import numpy as np

from gait_phase_common.vocabulary import Event
from gait_phase_recordings import ReferenceEvent
from gait_phase_tools.datasets.converters.signals import Signals, axes, matlab, resampled
from gait_phase_tools.datasets.listing import Entry

_RATE_HZ = 100.0
_STARTED_BY = {0: Event.HEEL_STRIKE, 2: Event.HEEL_OFF, 3: Event.TOE_OFF}  # the label 1 is foot flat


def convert(entry: Entry, files: Sequence[bytes]) -> Signals:
    trial = matlab(files[0], ["time", "labels", *(f"{kind}_{axis}" for kind in ("gyro", "accel") for axis in "xyz")])
    time_s, labels = trial["time"], trial["labels"].astype(int)
    changes = np.flatnonzero(np.diff(labels)) + 1
    events = [
        ReferenceEvent(time_s[at], "left", _STARTED_BY[labels[at]]) for at in changes if labels[at] in _STARTED_BY
    ]
    shoe = np.radians(axes(trial, "gyro_{}")), axes(trial, "accel_{}")
    return resampled(entry, Signals(time_s, {"left_shoe": shoe}, events), _RATE_HZ)
