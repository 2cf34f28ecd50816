"""An IMU-Net file, run by onnxruntime."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import onnxruntime

from gait_phase_common.errors import InputError
from gait_phase_common.samples import Array
from gait_phase_estimator.model_files import SHIPPED
from gait_phase_estimator.shoe.imu_net.windows import AXES, Grid

ORDINARY_MODEL = SHIPPED / "imu-net.onnx"
SLOW_MODEL = SHIPPED / "imu-net-20hz.onnx"
INPUT, OUTPUT = "windows", "scores"
_KIND = "imu-net"
_FORMAT_VERSION = 1
_LARGEST_FILE_MB = 200  # the plain U-Net's widths make 120
_HIGHEST_RATE_HZ = 1000


def metadata(grid: Grid, record: Mapping[str, Any]) -> dict[str, str]:
    """What a file says of itself. ONNX stores text, so each value is JSON."""
    content = {**record, "kind": _KIND, "format_version": _FORMAT_VERSION, **grid._asdict()}
    return {key: json.dumps(value) for key, value in content.items()}


class ImuNetModel:
    """Whatever is wrong with the file raises an InputError at once. Any thread may call `swing_odds`."""

    def __init__(self, path: Path) -> None:
        self._session = _open(path)
        stored = self._session.get_modelmeta().custom_metadata_map
        if stored.get("kind") != json.dumps(_KIND):
            raise InputError(f"{path}: is an ONNX file, but not one from `gait-phase train imu-net`")
        if (version := stored.get("format_version")) != str(_FORMAT_VERSION):
            raise InputError(f"{path}: has format version {version}; this release reads version {_FORMAT_VERSION}")
        try:
            self.grid = Grid(*(int(stored[key]) for key in Grid._fields))
            sound = 0 < self.grid.padding <= self.grid.rate_hz <= _HIGHEST_RATE_HZ and self._answers()
        except Exception:  # onnxruntime's errors share no narrower base
            sound = False
        if not sound:
            raise InputError(f"{path}: is damaged: its network does not label a window of the size that it states")

    def swing_odds(self, window: np.ndarray) -> Array:
        """The log-odds of swing at each column of one window, shaped as `cut_windows` gives it."""
        stance, swing = self._session.run([OUTPUT], {INPUT: window})[0][0].astype(float)
        return swing - stance

    def _answers(self) -> bool:
        odds = self.swing_odds(np.ones((1, AXES, sum(self.grid)), np.float32))
        return odds.shape == (sum(self.grid),) and bool(np.isfinite(odds).all())


def _open(path: Path) -> onnxruntime.InferenceSession:
    if not path.is_file():
        raise InputError(f"{path}: there is no such file")
    if path.stat().st_size > _LARGEST_FILE_MB * 1e6:
        raise InputError(f"{path}: is larger than {_LARGEST_FILE_MB} MB, which no IMU-Net is")
    onnxruntime.disable_telemetry_events()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1  # a pool would spin beside the control loop
    options.log_severity_level = 4  # its errors are raised too
    try:
        return onnxruntime.InferenceSession(path.read_bytes(), options, ["CPUExecutionProvider"], enable_fallback=False)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror})") from error
    except Exception as error:
        raise InputError(f"{path}: is not an ONNX model that onnxruntime {onnxruntime.__version__} can run") from error
