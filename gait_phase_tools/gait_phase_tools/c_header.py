"""A shoe detector's model, settings and mounting as the C header that firmware/ is built with."""

import dataclasses
import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from gait_phase_common.errors import InputError
from gait_phase_common.samples import Array
from gait_phase_estimator.calibration import SensorCalibration, read_calibration
from gait_phase_estimator.model_files import SHIPPED, ModelFile
from gait_phase_estimator.parameters import LegParameters
from gait_phase_estimator.sensor.mounting.stated import parse_mounting
from gait_phase_estimator.shoe import paper, rsvm
from gait_phase_estimator.shoe.state_machine import TIME_SLACK_S, StateMachineParameters

FORMAT_VERSION = 1
MOST_VECTORS = 20_000  # 640 kB, which a 1.5 MB application partition still holds beside Wi-Fi and micro-ROS
_KINDS = ("rsvm", "rsvm-paper")
_LARGEST_NUMBER = 1e18  # its square is still a float
_LARGEST_BIAS_RAD_PER_S = 1.0


def model_path(model: str) -> Path:
    """Of a shipped model by its name, or else of the file that is named."""
    if model in _KINDS:
        return SHIPPED / f"{model}.json"
    if not Path(model).exists():
        raise InputError(f"{model}: is neither a model file nor a shipped model that runs in C ({', '.join(_KINDS)})")
    return Path(model)


def stored_mounting(side: str, parameters: LegParameters) -> SensorCalibration:
    """As for the nodes, a stated mounting overrides the calibration's. With neither, `rotation` is None."""
    calibration = SensorCalibration()
    if path := parameters.calibration:
        sensors, name = read_calibration(Path(path)), f"{side}_shoe"
        if name not in sensors:
            raise InputError(f"{path}: calibrates {', '.join(sensors) or 'nothing'}, and not {name}; check --side")
        calibration = sensors[name]
        if max(map(abs, calibration.gyro_bias_rad_per_s)) > _LARGEST_BIAS_RAD_PER_S:
            raise InputError(f"{path}: the gyro bias of {name} is above {_LARGEST_BIAS_RAD_PER_S:g} rad/s")
    stated = parse_mounting(parameters.shoe.mounting)
    return calibration if stated is None else calibration._replace(rotation=stated)


def c_header(path: Path, side: str, mounting: SensorCalibration, parameters: LegParameters) -> str:
    """The same arguments give the same text. It includes nothing, and holds no text from the model's file."""
    kind = ModelFile(path, *_KINDS).kind
    is_paper = kind == "rsvm-paper"
    model = paper.PaperModel.load(path) if is_paper else rsvm.RsvmModel.load(path)
    lines = [
        f"/* The {kind} detector of a {side} shoe. Written by `gait-phase export-c`: do not edit. */",
        "#ifndef GAIT_MODEL_H",
        "#define GAIT_MODEL_H",
        "",
        f"#define GAIT_MODEL_FORMAT_VERSION {FORMAT_VERSION}",
        f"#define GAIT_MODEL_IS_PAPER {is_paper:d}",
        f'#define GAIT_MODEL_SIDE "{side}"',
        _define("longest_gap_s", parameters.longest_gap_s),
        _define("time_slack_s", TIME_SLACK_S),
        *(_paper_settings(side) if is_paper else _rsvm_settings(parameters)),
        "",
        "/* In the shoe's frame the gyro reads rotation * (reading - bias). */",
        _array("gyro_bias_rad_per_s", mounting.gyro_bias_rad_per_s),
        _array("rotation", np.eye(3) if mounting.rotation is None else mounting.rotation),
        "",
        *_kernel_machine(path, model),
        "",
        "#endif",
    ]
    return "\n".join(lines) + "\n"


def _rsvm_settings(parameters: LegParameters) -> Iterator[str]:
    for name, value in dataclasses.asdict(parameters.state_machine).items():
        if (name, value) != ("foot_flat_share", StateMachineParameters.foot_flat_share):  # the C code's own default
            yield _define(name, value)
    yield _array("forgetting_per_s", 1 / np.array(rsvm.MEMORIES_S))


def _paper_settings(side: str) -> Iterator[str]:
    yield _define("mirror", -1 if side == "right" else 1)
    yield _define("shortest_phase_s", paper.SHORTEST_PHASE_S)
    yield _define("kernel_zero_below", paper.KERNEL_ZERO_BELOW)
    yield _define("kernel_series_from", paper.KERNEL_SERIES_FROM)
    yield _array("kernel_series", paper.KERNEL_SERIES)


def _kernel_machine(path: Path, model: rsvm.RsvmModel | paper.PaperModel) -> Iterator[str]:
    vectors, features = model.centres.shape
    if vectors > MOST_VECTORS:
        raise InputError(f"{path}: has {vectors:,} vectors; the shoe holds at most {MOST_VECTORS:,}")
    # Gamma is folded into the gains and the centres, which saves the shoe a product for each vector.
    root_gamma = math.sqrt(model.gamma)
    # An SVM lists its vectors by class, so that its sum would climb high and fall back, and a float lose its sign.
    mixed = np.argsort(model.centres[:, 0], kind="stable")
    with np.errstate(over="ignore"):
        arrays: dict[str, Array] = {
            "mean": model.mean,
            "gain": root_gamma / model.scale,
            "bias": model.bias,
            "vectors": np.hstack([root_gamma * model.centres, model.weights])[mixed],
        }
    if any(np.abs(values).max() > _LARGEST_NUMBER for values in arrays.values()):
        raise InputError(f"{path}: has numbers too large for the shoe's 32-bit floats")
    yield "/* A row of `vectors` is a centre and its three weights. The three scores are"
    yield " * bias + the sum of weights * exp(-|(features - mean) * gain - centre|^2)."
    yield " */"
    yield f"#define GAIT_MODEL_FEATURES {features}"
    yield f"#define GAIT_MODEL_VECTORS {vectors}"
    for name, values in arrays.items():
        yield _array(name, values)


def _literal(value: float) -> str:
    """The shortest text that gives the same 32-bit float."""
    return f"{np.float32(value)!s}f"


def _define(name: str, value: float) -> str:
    return f"#define GAIT_MODEL_{name.upper()} ({_literal(value)})"


def _array(name: str, numbers: ArrayLike) -> str:
    values = np.asarray(numbers)
    rows = ["{" + ", ".join(map(_literal, row)) + "}" for row in np.atleast_2d(values)]
    body = rows[0] if values.ndim == 1 else "{\n" + "".join(f"    {row},\n" for row in rows) + "}"
    return f"static const float gait_model_{name}{''.join(f'[{size}]' for size in values.shape)} = {body};"
