"""The parameters of the replay node."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from gait_phase_common.errors import InputError
from gait_phase_common.parameters import ParameterError, Parameters, parameter
from gait_phase_recordings import ReadOptions
from gait_phase_recordings.layouts import with_layout
from gait_phase_recordings.options import TIMES, parse_sensor_map

_READ_OPTION = re.compile(r"(?<!\S)--(rate|map|columns|times|align-starts|axes|\w+-unit|\w+-scale)(?: HZ)?(?![\w.-])")


@dataclass(frozen=True)
class ReplayParameters(Parameters):
    recording: str = parameter("", "The bag or table to play.")
    rate: float = parameter(
        1.0,
        "Speed as a multiple of real time. Stamps keep their recorded spacing, so at any other rate than 1 a bridge "
        "needs publish_clock here and use_sim_time itself.",
        limits=(0.01, 100.0),
    )
    loop: bool = parameter(False, "Start again after a second's gap, with stamps that go on rising.")
    map: tuple[str, ...] = parameter((), "Where each sensor was worn, as SOURCE=TARGET, such as /imu=left_shoe.")
    sample_rate_hz: float = parameter(
        0.0, "Sample rate of a recording that has no times; 0 when it has.", unit="Hz", limits=(0.0, 10_000.0)
    )
    gyro_unit: str = parameter("", "Unit of the gyro, where the file does not say: rad/s or deg/s.")
    accel_unit: str = parameter("", "Unit of the accelerometer, where the file does not say: m/s2, g or mg.")
    time_unit: str = parameter("", "Unit of the time column, where the file does not say: s, ms, us or ns.")
    publish_clock: bool = parameter(False, "Publish the recording's time on /clock, for nodes with use_sim_time.")
    wait_for_subscribers_s: float = parameter(
        5.0, "Start once every sensor has a subscriber, or after this long.", unit="s", limits=(0.0, 3600.0)
    )
    wait_for_nodes: tuple[str, ...] = parameter(
        (), "Wait for these nodes to listen, such as left/bridge, instead of for any subscriber."
    )
    layout: str = parameter("", "A file of read options from `gait-phase inspect --save-layout`.")
    columns: tuple[str, ...] = parameter((), "What a table's columns are, as for --columns.")
    times: str = parameter("", "Where the times come from, as for --times.", choices=("", *TIMES))
    align_starts: bool = parameter(False, "Sensors with clocks of their own all began together.")
    gyro_scale: tuple[str, ...] = parameter((), "As for --gyro-scale, such as [left_shoe=2].")
    accel_scale: tuple[str, ...] = parameter((), "As for --accel-scale, such as [1/2048].")
    axes: tuple[str, ...] = parameter((), "As for --axes, such as [-xyz].")

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.recording:
            raise ParameterError("parameter 'recording' is not set; it must be the path of a bag or a table")

    def read_options(self) -> ReadOptions:
        options = ReadOptions(
            parse_sensor_map(filter(None, self.map)),
            self.sample_rate_hz or None,
            self.gyro_unit or None,
            self.accel_unit or None,
            self.time_unit or None,
            self.columns,
            self.times or None,
            self.align_starts,
            self.gyro_scale,
            self.accel_scale,
            self.axes,
        )
        return with_layout(self.layout, options) if self.layout else options


def in_parameter_words(text: str) -> str:
    """The readers' advice names options of `gait-phase`; a replay has parameters in their place."""

    def parameter_name(option: re.Match[str]) -> str:
        return repr("sample_rate_hz" if option[1] == "rate" else option[1].replace("-", "_"))

    worded, count = _READ_OPTION.subn(parameter_name, text)
    return f"{worded}; set such parameters under /replay in the parameter file" if count else text


@contextmanager
def errors_in_parameter_words() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise type(error)(in_parameter_words(str(error))) from error
