"""What a sensor would have felt amid each cluster of four markers, with the authors' events. A C3D file a pass."""

import io
import warnings
from collections.abc import Sequence

import c3d
import numpy as np
from scipy.signal import butter, filtfilt
from scipy.spatial.transform import Rotation

from gait_phase_common.samples import STANDARD_GRAVITY_MPS2, Array
from gait_phase_common.vocabulary import Event
from gait_phase_recordings import ReferenceEvent
from gait_phase_tools.datasets.converters.grouvel import segment_code
from gait_phase_tools.datasets.converters.signals import Signals, even_time_s
from gait_phase_tools.datasets.listing import Entry

_CUTOFF_HZ = 15.0
_EVENTS = {"Foot Strike": Event.HEEL_STRIKE, "Foot Off": Event.TOE_OFF}


def convert(entry: Entry, files: Sequence[bytes]) -> Signals:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of analog channels, which are not used
        reader = c3d.Reader(io.BytesIO(files[0]))
        points_m = np.array([points[:, :3] for _, points, _ in reader.read_frames()], float) / 1000
    rate_hz, labels = float(reader.point_rate), [label.strip() for label in reader.point_labels]
    sensors = {}
    for name in entry.rotations_rad:
        cluster_m = points_m[:, [labels.index(f"{segment_code(name)}{number}") for number in (1, 2, 3, 4)]]
        sensors[name] = _sensor(cluster_m, rate_hz)
    first_s = (reader.first_frame - 1) / rate_hz
    times, sides, words = (reader.get(f"EVENT:{name}") for name in ("TIMES", "CONTEXTS", "LABELS"))
    events = [
        ReferenceEvent(float(60 * minutes + seconds - first_s), side.strip().lower(), _EVENTS[word.strip()])
        for (minutes, seconds), side, word in zip(
            times.float_array, sides.string_array, words.string_array, strict=True
        )
        if word.strip() in _EVENTS
    ]
    return Signals(even_time_s(points_m, rate_hz)[1:-1], sensors, events)


def _sensor(cluster_m: Array, rate_hz: float) -> tuple[Array, Array]:
    """By central differences, so without the first and last frame. Its axes are the laboratory's in the first."""
    centre_m = cluster_m.mean(axis=1)
    shapes_m = cluster_m - centre_m[:, None]
    pose = Rotation.concatenate([Rotation.align_vectors(shape_m, shapes_m[0])[0] for shape_m in shapes_m])
    gyro = (pose[:-2].inv() * pose[2:]).as_rotvec() * rate_hz / 2
    accel = pose[1:-1].inv().apply(np.diff(centre_m, 2, axis=0) * rate_hz**2 + np.array([0, 0, STANDARD_GRAVITY_MPS2]))
    low_pass = butter(4, _CUTOFF_HZ, fs=rate_hz)
    return filtfilt(*low_pass, gyro, axis=0, padtype="even"), filtfilt(*low_pass, accel, axis=0, padtype="even")
