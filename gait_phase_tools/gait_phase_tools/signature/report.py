"""A recording's folder of results."""

from collections.abc import Mapping
from pathlib import Path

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


def write_report(
    recording: Recording, folder: Path, parameters: SignatureParameters, classifier: Classifier, only: str | None
) -> tuple[str, list[str]]:
    """Write signature.json and signature.png. Returns a line that sums them up, and the warnings."""
    series = recording.load()
    if only is not None:
        if only not in series:
            raise InputError(f"{recording.path}: has no sensor {only}, only {', '.join(series)}")
        series = {only: series[only]}
    bouts, problems = _bouts_by_sensor(series, parameters)
    if not bouts:
        raise InputError(f"{recording.path}: {'; '.join(problems) or 'has no sensor'}")
    signatures = {sensor: [signature_of(bout, parameters, classifier) for bout in bouts[sensor]] for sensor in bouts}
    warnings = [*recording.warnings, *problems]
    warnings += [
        f"{sensor} shows no bout of {parameters.min_cycles} like strides" for sensor in bouts if not bouts[sensor]
    ]
    mains = {
        sensor: (bouts[sensor][found.index(longest(found))], longest(found))
        for sensor, found in signatures.items()
        if found
    }
    write_text(folder / FILE_NAME, signature_json(folder.name, signatures, parameters, warnings), recording.files)
    with atomic_path(folder / "signature.png", recording.files) as partial:
        draw_signatures(partial, folder.name, mains)
    return _summary(signatures), warnings


def _bouts_by_sensor(
    series: Mapping[str, ImuSeries], parameters: SignatureParameters
) -> tuple[dict[str, list[SteadyBout]], list[str]]:
    """One dead sensor does not cost the others their result."""
    bouts, problems = {}, []
    for sensor, readings in series.items():
        try:
            bouts[sensor] = find_bouts(readings, parameters)
        except InputError as error:
            problems.append(f"{sensor} {error}")
    return bouts, problems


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
