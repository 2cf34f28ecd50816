"""gaitmap's offline stride segmentation and events, as in its example of a whole pipeline, in its own environment."""

import contextlib
import json
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from gaitmap.event_detection import RamppEventDetection
from gaitmap.preprocessing import align_dataset_to_gravity
from gaitmap.stride_segmentation import ConstrainedBarthDtw
from gaitmap.utils.consts import SF_COLS
from gaitmap.utils.coordinate_conversion import convert_left_foot_to_fbf, convert_right_foot_to_fbf

warnings.simplefilter("ignore")
results = []
for job in json.loads(Path(sys.argv[1]).read_text()):
    rate_hz = job["rate_hz"]
    sensor = pd.DataFrame(np.hstack([job["accel"], np.degrees(job["gyro"])]), columns=SF_COLS)
    with contextlib.suppress(ValueError):  # the piece has no standing, and is upright already
        sensor = align_dataset_to_gravity(sensor, rate_hz)
    # The template has all three gyro axes, two of which are mirrored between the feet.
    body = (convert_left_foot_to_fbf if job["side"] == "left" else convert_right_foot_to_fbf)(sensor)
    strides = ConstrainedBarthDtw().segment(body, sampling_rate_hz=rate_hz).stride_list_
    try:
        events = RamppEventDetection().detect(body, strides, sampling_rate_hz=rate_hz).segmented_event_list_
        results.append(
            {
                name: (events[key].dropna() / rate_hz).tolist()
                for name, key in (("heel_strike", "ic"), ("toe_off", "tc"))
            }
        )
    except (ValueError, IndexError, KeyError) as error:
        if len(strides):
            print(f"gaitmap gave no events for {len(strides)} strides: {error!r}", file=sys.stderr)
        results.append({})
Path(sys.argv[2]).write_text(json.dumps(results))
