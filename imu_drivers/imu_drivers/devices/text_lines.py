"""`serial_csv`: lines of numbers from a home-made board."""

import re
from collections.abc import Sequence

from gait_phase_common.parameters import ParameterError
from imu_drivers.devices.base import Decoder, StreamDevice
from imu_drivers.devices.parameters import (
    ACCEL_UNITS,
    GYRO_UNITS,
    MOTION_COLUMNS,
    QUATERNION_COLUMNS,
    TIME_UNITS,
    DeviceParameters,
)
from imu_drivers.reading import Reading, is_measurement, unit_quaternion

_LONGEST_LINE = 512
_LONGEST_COUNTED_GAP = 1000
_LINE_END = re.compile(rb"[\r\n]")
_LABEL = re.compile(rb"[A-Za-z_]\w* ?[:=] *")  # as Arduino's plotter wants them: "ax:0.12"
_AXIS_NAME = re.compile(rb"\s*(?:(a|acc\w*?)|g|gyr\w*?)[_ .]?([xyz])\b", re.IGNORECASE)  # aX, Gyroscope X (deg/s)
_BYTE_ORDER_MARK = b"\xef\xbb\xbf"


def _check_columns(columns: Sequence[str]) -> None:
    wanted = MOTION_COLUMNS + (QUATERNION_COLUMNS if set(columns) & set(QUATERNION_COLUMNS) else ())
    if missing := [name for name in wanted if name not in columns]:
        raise ParameterError(f"parameter 'columns' lacks {', '.join(missing)}")
    kinds = ["a time" if name in TIME_UNITS else name for name in columns if name != "skip"]
    if repeated := [kind for kind in kinds if kinds.count(kind) > 1]:
        raise ParameterError(f"parameter 'columns' has {repeated[0]} twice; name a column to ignore 'skip'")


def _split(line: bytes) -> list[bytes]:
    if b":" in line or b"=" in line:
        line = _LABEL.sub(b"", line)
    if b";" in line:
        return line.rstrip(b";").replace(b",", b".").split(b";")
    if b"," not in line or (b"\t" in line and b",\t" not in line):
        return line.replace(b",", b".").split()
    return line.rstrip(b",").split(b",")


def _axes_named(cells: list[bytes]) -> dict[str, int]:
    """Where a header puts each column of MOTION_COLUMNS that it names."""
    matches = ((at, _AXIS_NAME.match(cell)) for at, cell in enumerate(cells))
    return {f"{'accel' if name[1] else 'gyro'}_{name[2].decode().lower()}": at for at, name in matches if name}


class LineDecoder(Decoder):
    """Text has no checksum: `checksum_errors` counts the lines that do not fit the columns."""

    def __init__(self, columns: Sequence[str], accel_unit: str, gyro_unit: str) -> None:
        _check_columns(columns)
        self._columns = tuple(columns)
        self._motion = [columns.index(name) for name in MOTION_COLUMNS]
        self._quaternion = [columns.index(name) for name in QUATERNION_COLUMNS if name in columns]
        self._clock = next(((at, TIME_UNITS[name]) for at, name in enumerate(columns) if name in TIME_UNITS), None)
        self._counter = columns.index("counter") if "counter" in columns else None
        self._mps2, self._radps = ACCEL_UNITS[accel_unit], GYRO_UNITS[gyro_unit]
        self.reset()

    def reset(self) -> None:
        self.misfit = b""  # the last line that did not fit
        self.contradicted = False  # by the board's own header
        self._partial = b""
        # A line that was under way when the port opened can look whole: "-0.98" cut to "98".
        self._joined_midway = True
        self._skipped: int | None = None
        self._last_count: int | None = None

    def idle(self, quiet_s: float) -> list[Reading]:
        self._joined_midway = self._joined_midway and bool(self._partial)
        return []

    def feed(self, data: bytes) -> list[Reading]:
        *lines, partial = _LINE_END.split(self._partial + data)
        self._partial = partial[: _LONGEST_LINE + 1]
        if lines and self._joined_midway:
            self._joined_midway = False
            del lines[0]
        return [reading for line in lines if line and (reading := self._take(line))]

    def _take(self, line: bytes) -> Reading | None:
        text = line.removeprefix(_BYTE_ORDER_MARK).strip()
        if not text or text.startswith(b"#"):
            return None
        cells = _split(text) if len(line) <= _LONGEST_LINE else []
        try:
            return self._parse(cells)
        except (ValueError, OverflowError):
            if len(axes := _axes_named(cells)) == len(MOTION_COLUMNS):
                self.contradicted = [axes[name] for name in MOTION_COLUMNS] != self._motion
                return None
            self.checksum_errors += 1
            self.misfit = text
            if self._skipped is not None and text.lstrip(b"-+.")[:1].isdigit():  # and so no message in words
                self._skipped += round(len(cells) / len(self._columns))
            return None

    def _parse(self, cells: list[bytes]) -> Reading:
        if self.contradicted or len(cells) != len(self._columns):
            raise ValueError
        ax, ay, az, gx, gy, gz = motion = tuple(float(cells[at]) for at in self._motion)
        time_s = float(cells[self._clock[0]]) * self._clock[1] if self._clock else None
        if not is_measurement(motion) or not abs(time_s or 0.0) < 1e12:
            raise ValueError
        orientation = unit_quaternion(*(float(cells[at]) for at in self._quaternion)) if self._quaternion else None
        skipped = self._skipped or 0 if self._counter is None else self._count(int(float(cells[self._counter])))
        self._skipped = 0
        mps2, radps = self._mps2, self._radps
        return Reading(
            (gx * radps, gy * radps, gz * radps), (ax * mps2, ay * mps2, az * mps2), orientation, time_s, skipped
        )

    def _count(self, count: int) -> int:
        """How many counts were passed over. A counter wraps at a power of two; any other leap is a restart."""
        last, self._last_count = self._last_count, count
        if last is None or count == last:
            return 0
        if count > last:
            return count - last - 1 if count - last <= _LONGEST_COUNTED_GAP else 0
        skipped = (count - last - 1) % 2 ** max(8, last.bit_length())
        return skipped if skipped < 32 else 0


class SerialCsv(StreamDevice[LineDecoder]):
    def __init__(self, parameters: DeviceParameters) -> None:
        super().__init__(parameters, LineDecoder(parameters.columns, parameters.accel_unit, parameters.gyro_unit))
        self.has_orientation = "quat_w" in parameters.columns

    @property
    def restarts_when_silent(self) -> bool:
        """Opening its port resets an Arduino, which might then never finish starting."""
        return False

    def explain_silence(self) -> str:
        if self.decoder.contradicted:
            return "the board's header has gyro and accel in other places than 'columns'; set 'columns' to its order"
        misfit = self.decoder.misfit
        if self.hears_garbage and re.fullmatch(rb"[\t -~]{8,}", misfit):
            columns = self.parameters.columns
            return (
                f"its lines have {len(_split(misfit))} fields, and are not the {len(columns)} numbers "
                f"{','.join(columns)}; set 'columns' to what the board prints"
            )
        return super().explain_silence()
