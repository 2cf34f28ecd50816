"""A recording's folder of results."""

from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np

from gait_phase_common.errors import InputError
from gait_phase_common.files import atomic_path, write_text
from gait_phase_common.samples import ImuSeries
from gait_phase_estimator.signature.analysis import signature_of
from gait_phase_estimator.signature.bouts import SteadyBout, find_bouts
from gait_phase_estimator.signature.classifier import Classifier
from gait_phase_estimator.signature.document import FILE_NAME, main_sensor, signature_json
from gait_phase_estimator.signature.parameters import SignatureParameters
from gait_phase_estimator.signature.result import Signature, longest
from gait_phase_recordings import Recording
from gait_phase_tools.signature.figures import draw_signatures
from gait_phase_tools.spooling import SpooledSensors

_MOST_SAMPLES, _PAUSE_SAMPLES = 360_000, 500


def write_report(
    recording: Recording, folder: Path, parameters: SignatureParameters, classifier: Classifier, only: str | None
) -> tuple[str, list[str]]:
    """Write signature.json and signature.png. Returns a line that sums them up, and the warnings."""
    if only is not None and only not in recording.sensors:
        raise InputError(f"{recording.path}: has no sensor {only}, only {', '.join(recording.sensors)}")
    sensors = SpooledSensors(recording, [only] if only else recording.sensors)
    signatures: dict[str, list[Signature]] = {}
    mains: dict[str, tuple[SteadyBout, Signature]] = {}
    problems: dict[str, None] = {}
    for sensor in sensors:
        for stretch in _stretches(sensors, sensor):
            # One dead sensor does not cost the others their result.
            try:
                bouts = find_bouts(stretch, parameters)
            except InputError as error:
                problems[f"{sensor} {error}"] = None
                continue
            found = [signature_of(bout, parameters, classifier) for bout in bouts]
            signatures.setdefault(sensor, []).extend(found)
            for bout, signature in zip(bouts, found, strict=True):
                if sensor not in mains or longest([mains[sensor][1], signature]) is signature:
                    mains[sensor] = bout, signature
    if not signatures:
        raise InputError(f"{recording.path}: {'; '.join(problems) or 'has no sensor'}")
    warnings = [*recording.warnings, *problems]
    warnings += [
        f"{name} shows no bout of {parameters.min_cycles} like strides" for name in signatures if name not in mains
    ]
    write_text(folder / FILE_NAME, signature_json(folder.name, signatures, parameters, warnings), recording.files)
    with atomic_path(folder / "signature.png", recording.files) as partial:
        draw_signatures(partial, folder.name, mains)
    return _summary(signatures), warnings


def _stretches(sensors: SpooledSensors, sensor: str) -> Iterator[ImuSeries]:
    """Hours are cut where the sensor moves least, so that a bout is split only if the wearer never pauses."""
    start, count = 0, sensors.count(sensor)
    while count - start > _MOST_SAMPLES:
        half = start + _MOST_SAMPLES // 2
        blocks = sensors.part(sensor, slice(half, start + _MOST_SAMPLES)).accel.reshape(-1, _PAUSE_SAMPLES, 3)
        end = min(
            half + round((np.argmin(blocks.var(axis=1).sum(axis=1)) + 0.5) * _PAUSE_SAMPLES), count - _PAUSE_SAMPLES
        )
        yield sensors.part(sensor, slice(start, end))
        start = end
    yield sensors.part(sensor, slice(start, count))


def _summary(signatures: Mapping[str, list[Signature]]) -> str:
    sensor = main_sensor(signatures)
    if sensor is None:
        return "no steady gait"
    main = longest(signatures[sensor])
    others = sum(map(len, signatures.values())) - 1
    return (
        f"{sensor}, {len(main.cycle_durations_s)} strides of {main.stride_time_s:.2f} s, "
        f"gait mode {main.gait_mode}, device mode {main.device_mode}" + (f"; other bouts: {others}" if others else "")
    )
