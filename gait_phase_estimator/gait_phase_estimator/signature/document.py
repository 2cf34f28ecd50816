"""signature.json and comparison.json."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

import numpy as np

from gait_phase_common.errors import InputError
from gait_phase_estimator.signature.comparison import Pair, Signatures, compare, left_right_pairs
from gait_phase_estimator.signature.parameters import SignatureParameters
from gait_phase_estimator.signature.result import UNKNOWN, Signature, longest
from gait_phase_estimator.signature.tuning import GRID_POINTS

FILE_NAME = "signature.json"
_FORMAT_VERSION = 1
_DECIMALS = 6
_MAX_BYTES = 200_000_000


def main_sensor(signatures: Signatures) -> str | None:
    """A carried sensor if it saw any gait; otherwise the one with the longest bout."""
    mains = {sensor: longest(found) for sensor, found in signatures.items() if found}
    return max(mains, key=lambda sensor: (sensor == "body", mains[sensor].end_s - mains[sensor].start_s), default=None)


def signature_json(name: str, signatures: Signatures, parameters: SignatureParameters, warnings: Sequence[str]) -> str:
    """The top level is the main sensor's longest bout. It has the same keys, empty, where there was no gait."""
    sensor = main_sensor(signatures)
    main = longest(signatures[sensor]) if sensor else None
    document = {
        "format_version": _FORMAT_VERSION,
        "recording": name,
        **_bout_entry(sensor, main),
        "other_bouts": [_bout_entry(key, each) for key in signatures for each in signatures[key] if each is not main],
        "left_right": [_pair_entry(pair) for pair in left_right_pairs(signatures)],
        "parameters": asdict(parameters),
        "warnings": list(warnings),
    }
    return _dumps(document)


def comparison_json(first: Path, second: Path, pairs: Sequence[Pair]) -> str:
    entries = [_pair_entry(pair) for pair in pairs]
    return _dumps({"format_version": _FORMAT_VERSION, "first": str(first), "second": str(second), "pairs": entries})


def _bout_entry(sensor: str | None, signature: Signature | None) -> dict[str, Any]:
    if signature is None:
        stored: dict[str, Any] = {
            field.name: UNKNOWN if field.type is str else None if field.type is float else []
            for field in fields(Signature)
        }
    else:
        stored = vars(signature)
    return {
        "sensor": sensor,
        **{key: value for key, value in stored.items() if "mode" in key},
        "start_s": signature and signature.start_s,
        "end_s": signature and signature.end_s,
        "cycle_count": len(signature.cycle_durations_s) if signature else 0,
        "stride_time_s": signature and signature.stride_time_s,
        "fourier_order": signature and len(signature.fourier_a_mps2),
        "cycle_durations_s": signature.cycle_durations_s if signature else [],
        **stored,
    }


def _pair_entry(pair: Pair) -> dict[str, Any]:
    sides = (("first", pair.first_sensor, pair.first), ("second", pair.second_sensor, pair.second))
    return {
        **{
            side: {"sensor": sensor, "start_s": bout.start_s, "end_s": bout.end_s, "gait_mode": bout.gait_mode}
            for side, sensor, bout in sides
        },
        **asdict(compare(pair.first, pair.second)),
    }


def _dumps(document: Mapping[str, Any]) -> str:
    """A line a key, so that the modes are not lost among thousands of numbers."""
    lines = (f'  "{key}": {json.dumps(_plain(value), allow_nan=False)}' for key, value in document.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | np.ndarray):
        return [_plain(item) for item in value]
    return round(float(value), _DECIMALS) if isinstance(value, float) else value


def locate(path: Path) -> Path:
    """A signature.json may be named by its folder."""
    return path / FILE_NAME if path.is_dir() else path


def read_signatures(path: Path) -> dict[str, list[Signature]]:
    """The bouts of a signature.json by sensor. Raises InputError if there is none."""
    with path.open("rb") as file:
        content = file.read(_MAX_BYTES + 1)
    if len(content) > _MAX_BYTES:
        raise InputError(f"{path}: is over {_MAX_BYTES // 10**6} MB, too large for a {FILE_NAME}")
    signatures: dict[str, list[Signature]] = {}
    try:
        document = json.loads(content)
        version = document["format_version"]
        if version == _FORMAT_VERSION and document["sensor"] is not None:
            for entry in (document, *document["other_bouts"]):
                signatures.setdefault(str(entry["sensor"]), []).append(_read_bout(entry))
    except (KeyError, TypeError, ValueError, OverflowError, RecursionError) as error:
        raise InputError(f"{path}: is damaged, or not a {FILE_NAME} from `gait-phase signature`") from error
    if version != _FORMAT_VERSION:
        raise InputError(f"{path}: has format_version {version!r}; this gait-phase reads {_FORMAT_VERSION}")
    if not signatures:
        raise InputError(f"{path}: holds no bout of gait")
    return {sensor: sorted(found, key=lambda each: each.start_s) for sensor, found in signatures.items()}


def _read_bout(entry: Mapping[str, Any]) -> Signature:
    values: dict[str, Any] = {}
    for field in fields(Signature):
        value = entry[field.name]
        if field.type is str:
            values[field.name] = str(value)
        else:
            values[field.name] = float(value) if field.type is float else np.array([float(item) for item in value])
            if not np.isfinite(values[field.name]).all():
                raise ValueError(field.name)
    signature = Signature(**values)
    curve, durations_s = signature.signature_mps2, signature.cycle_durations_s
    if not (len(curve) == len(signature.confidence_band_mps2) == GRID_POINTS and curve.std() > 0):
        raise ValueError("signature_mps2")
    if not (len(durations_s) and durations_s.min() > 0):
        raise ValueError("cycle_times_s")
    return signature
