"""Writing a bag message by message. It appears under its name only once it is complete."""

import os
import re
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from rosbags import rosbag1, rosbag2

from gait_phase_common.errors import InputError
from gait_phase_common.files import refuse_to_overwrite
from gait_phase_common.samples import ImuSample
from gait_phase_recordings.bags.imu import IMU_TYPE, encode_imu
from gait_phase_recordings.bags.typestores import make_typestore
from gait_phase_recordings.units import NS_PER_S, to_ns

_BAG_FILE_ENDINGS = (".mcap", ".db3", ".bag")
_VERSION_KEY, _FORMAT_VERSION = "gait_phase_format_version", "1"
_STAMP_LIMIT_S = 2**31 - 1
_STAGED_NAME = "bag"


class BagWriter:
    """Made by `write_bag`. `types` holds the class of each message, by a name such as `std_msgs/msg/Header`."""

    def __init__(self, path: Path, writer: Any, definitions: Mapping[str, str] | None) -> None:
        self._path = path
        self._writer = writer
        self._store = make_typestore(definitions)
        self._ros1_store = make_typestore(definitions, ros1=True) if isinstance(writer, rosbag1.Writer) else None
        self._connections: dict[str, Any] = {}
        self._latest_ns = 0
        self.types: Mapping[str, Any] = self._store.types

    def stamp(self, time_s: float) -> Any:
        """A builtin_interfaces/Time."""
        return self.types["builtin_interfaces/msg/Time"](*divmod(self._stamp_ns(time_s), NS_PER_S))

    def write(self, topic: str, time_s: float, message: Any) -> None:
        """Add an instance of one of `types`, as received at `time_s`."""
        data = self._store.serialize_cdr(message, message.__msgtype__)
        self._write(topic, message.__msgtype__, self._stamp_ns(time_s), data)

    def write_imu(self, sensor: str, sample: ImuSample) -> None:
        """Add a sample on its sensor's `imu/data_raw`, and with its orientation, if it has one, on `imu/data`."""
        # After the start, a stamp of zero would be taken for a missing one.
        stamp_ns = self._stamp_ns(sample.time_s) or int(self._latest_ns > 0)
        topic = f"/{sensor.replace('_', '/')}/imu/data"
        self._write(f"{topic}_raw", IMU_TYPE, stamp_ns, encode_imu(stamp_ns, sensor, sample, None))
        if sample.quat:
            self._write(topic, IMU_TYPE, stamp_ns, encode_imu(stamp_ns, sensor, sample, sample.quat))

    def _stamp_ns(self, time_s: float) -> int:
        if not (0 if self._ros1_store else -_STAMP_LIMIT_S) <= time_s <= _STAMP_LIMIT_S:
            raise InputError(f"{self._path}: a stamp cannot hold the time {time_s:g} s; check the unit of the times")
        return to_ns(time_s)

    def _write(self, topic: str, type_name: str, time_ns: int, data: bytes) -> None:
        if topic not in self._connections:
            store = self._ros1_store or self._store
            self._connections[topic] = self._writer.add_connection(topic, type_name, typestore=store)
        # Players sort by receive time, so it never falls: the messages keep their order whatever their stamps do.
        self._latest_ns = max(self._latest_ns, time_ns)
        data = self._store.cdr_to_ros1(data, type_name) if self._ros1_store else data
        self._writer.write(self._connections[topic], self._latest_ns, data)


@contextmanager
def write_bag(
    path: Path | str, definitions: Mapping[str, str] | None = None, inputs: Iterable[Path] = ()
) -> Iterator[BagWriter]:
    """Write a bare .mcap or .db3 file, a ROS 1 .bag, or under any other name a ROS 2 bag folder with MCAP storage.

    `definitions` holds the .msg text of each type that is not a standard one, by a name such as `pkg/msg/Name`.
    """
    path = Path(path)
    ending = path.suffix.lower() if path.suffix.lower() in _BAG_FILE_ENDINGS else ""
    _check_replaceable(path, ending, list(inputs))
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        scratch = Path(tempfile.mkdtemp(prefix=".partial-", dir=path.parent))
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror})") from error
    with ExitStack() as cleanup:
        cleanup.callback(shutil.rmtree, scratch, ignore_errors=True)
        workplace = scratch
        # rosbags hands SQLite its path as a URI without escaping it, which would name another file.
        if ending == ".db3" and re.search("[#?%]", str(scratch)):
            workplace = Path(cleanup.enter_context(tempfile.TemporaryDirectory()))
        # A folder's name is also that of the file inside it.
        staged = workplace / "new" / (_STAGED_NAME if ending else path.name)
        staged.parent.mkdir()
        with _library_writer(staged, ending) as writer:
            yield BagWriter(path, writer, definitions)
        complete = scratch / "complete"
        shutil.move(staged / (_STAGED_NAME + ending) if ending in (".mcap", ".db3") else staged, complete)
        if not ending and path.exists():
            path.rename(scratch / "old")
        os.replace(complete, path)


def _library_writer(staged: Path, ending: str) -> Any:
    if ending == ".bag":
        return rosbag1.Writer(staged)
    plugin = rosbag2.StoragePlugin.SQLITE3 if ending == ".db3" else rosbag2.StoragePlugin.MCAP
    # Version 8, since ROS 2 before Jazzy cannot read the metadata of version 9.
    writer = rosbag2.Writer(staged, version=8, storage_plugin=plugin)
    writer.set_custom_data(_VERSION_KEY, _FORMAT_VERSION)
    return writer


def _check_replaceable(path: Path, ending: str, inputs: list[Path]) -> None:
    """A folder is replaced only if it is empty, or holds nothing but a bag that was written here."""
    refuse_to_overwrite(path, inputs)
    if path.name in ("", ".."):
        raise InputError(f"{path}: give the bag a name of its own")
    if path.exists() and path.is_dir() == bool(ending):
        raise InputError(f"{path}: exists and is {'a folder' if ending else 'no folder'}; choose another name")
    if path.is_dir() and (files := list(path.iterdir())):
        for file in files:
            refuse_to_overwrite(file, inputs)
        metadata = path / "metadata.yaml"
        only_a_bag = {file.name for file in files} == {metadata.name, f"{path.name}.mcap"}
        if not (only_a_bag and _VERSION_KEY.encode() in metadata.read_bytes()):
            raise InputError(f"{path}: is a folder with other files in it; name a new folder for the bag")
