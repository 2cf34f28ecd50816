"""A bag of any kind: a folder or a bare file, split, compressed, without its metadata, or cut short."""

import shutil
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from gait_phase_common.errors import InputError
from gait_phase_common.files import Scratch
from gait_phase_recordings.bags import mcap, ros1, sqlite
from gait_phase_recordings.bags.parts import BAG_FILE_NAME, files_in_order
from gait_phase_recordings.bags.storage import (
    GZIP_MAGIC,
    ZSTD_MAGIC,
    DamagedError,
    RawMessage,
    Storage,
    Topic,
    decompress,
    expand,
)
from gait_phase_recordings.bags.typestores import make_typestore
from gait_phase_recordings.recording import without_metadata_file

_KINDS: dict[bytes, Callable[[Path], Storage]] = {
    mcap.MAGIC: mcap.McapStorage,
    sqlite.MAGIC: sqlite.SqliteStorage,
    ros1.MAGIC: ros1.Ros1Storage,
}
_REPAIR = "try `mcap recover`, `ros2 bag reindex` or `rosbag reindex`"


class BagMessage(NamedTuple):
    topic: str
    received_ns: int
    message: Any


def _start(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(16)


def is_bag(path: Path) -> bool:
    """Whether `path` is meant as a bag, by its content or its name."""
    path = without_metadata_file(path)
    if path.is_dir():
        return any(file.name == "metadata.yaml" or BAG_FILE_NAME.fullmatch(file.name) for file in path.iterdir())
    return bool(BAG_FILE_NAME.fullmatch(path.name)) or _start(path).startswith(tuple(_KINDS))


class Bag:
    """The topics and messages of a bag. `warnings` says what of it was missing or cut."""

    def __init__(self, path: Path | str) -> None:
        self.path = without_metadata_file(Path(path))
        self.warnings: list[str] = []
        self.topics: dict[str, Topic] = {}
        self._scratch = Scratch()
        self._storages: dict[Path, Storage] = {}
        self.files = files_in_order(self.path, self.warnings) if self.path.is_dir() else (self.path,)
        faults = []
        for file in self.files:
            try:
                storage = self._storages[file] = self._open(file)
            except DamagedError as error:
                faults.append(self._about(file, f"cannot be read as a bag ({error})"))
                continue
            for name, topic in storage.topics.items():
                self.topics.setdefault(name, replace(topic, count=0)).count += topic.count
            if storage.is_cut:
                count = sum(topic.count for topic in storage.topics.values())
                cause = f"is cut short, as by a power loss; its {count} whole messages were kept"
                self.warnings.append(self._about(file, cause if count else f"{cause}; {_REPAIR}"))
        if not self._storages:
            raise InputError(f"{self.path}: {faults[0]}; {_REPAIR}")
        self.warnings += [f"{fault}, and was left out" for fault in faults]
        self.format = next(iter(self._storages.values())).format

    def describe_topics(self) -> str:
        topics = (f"{name} ({topic.type_name}, {topic.count} messages)" for name, topic in sorted(self.topics.items()))
        return f"its topics are {', '.join(topics)}" if self.topics else "it has no topics"

    def raw_messages(self, topics: Collection[str]) -> Iterator[RawMessage]:
        """The serialised messages of these topics, in order of receive time and in bounded memory."""
        for file, storage in self._storages.items():
            try:
                for topic, time_ns, data in storage.messages([name for name in topics if name in storage.topics]):
                    if data[:4] == ZSTD_MAGIC and self.topics[topic].encoding == "cdr":
                        data = decompress(data, "zstd")
                    yield topic, time_ns, data
            except DamagedError as error:
                raise InputError(f"{file}: is damaged ({error}); {_REPAIR}") from error

    def messages(self, topics: Collection[str], definitions: Mapping[str, str] | None = None) -> Iterator[BagMessage]:
        """As `raw_messages`, but decoded. `definitions` holds the .msg text of types that the bag may not describe."""
        decoders = {}
        for name in set(topics) & set(self.topics):
            topic = self.topics[name]
            is_ros1 = topic.encoding == "ros1"
            try:
                store = make_typestore(
                    {topic.type_name: topic.definition} if topic.definition else definitions, is_ros1
                )
                store.get_msgdef(topic.type_name)
            except Exception as error:  # The parser of definitions has no one type of error.
                raise InputError(f"{self.path}: does not describe {topic.type_name}, the type of {name}") from error
            decoders[name] = store.deserialize_ros1 if is_ros1 else store.deserialize_cdr
        for name, time_ns, data in self.raw_messages([name for name in topics if name in decoders]):
            try:
                message = decoders[name](data, self.topics[name].type_name)
            except Exception as error:  # Nor has the decoder.
                raise InputError(f"{self.path}: a message on {name} is not a {self.topics[name].type_name}") from error
            yield BagMessage(name, time_ns, message)

    def _about(self, file: Path, text: str) -> str:
        return text if file == self.path else f"{file.name} {text}"

    def _open(self, file: Path) -> Storage:
        if (magic := _start(file)).startswith((ZSTD_MAGIC, GZIP_MAGIC)):
            compressed, file = file, self._scratch.new_path()
            with file.open("wb") as target:
                expand(compressed, magic, target)
        elif log := sqlite.write_ahead_log(file):
            file = shutil.copyfile(file, self._scratch.new_path())
            shutil.copyfile(log, f"{file}-wal")
            self.warnings.append(f"was not closed by its recorder; the messages in {log.name} were kept")
        start = _start(file)
        for magic, kind in _KINDS.items():
            if start.startswith(magic):
                return kind(file)
        raise DamagedError("it does not begin as MCAP, SQLite or a ROS 1 bag does" if start else "it is empty")
