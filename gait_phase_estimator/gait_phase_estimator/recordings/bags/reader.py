"""A bag of any kind: a folder or a bare file, split, compressed, without its metadata, or cut short."""

import re
import shutil
import tempfile
import weakref
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from gait_phase_common.errors import InputError
from gait_phase_common.text import read_text
from gait_phase_estimator.recordings.bags import mcap, ros1, sqlite
from gait_phase_estimator.recordings.bags.storage import (
    ZSTD_MAGIC,
    DamagedError,
    RawMessage,
    Storage,
    Topic,
    decompress,
    expand_zstd,
)
from gait_phase_estimator.recordings.bags.typestores import make_typestore
from gait_phase_estimator.recordings.recording import without_metadata_file

_KINDS: dict[bytes, Callable[[Path], Storage]] = {
    mcap.MAGIC: mcap.McapStorage,
    sqlite.MAGIC: sqlite.SqliteStorage,
    ros1.MAGIC: ros1.Ros1Storage,
}
_FILE_NAME = re.compile(r"(?P<stem>[^.].*?)(_(?P<part>\d+))?\.(mcap|db3|bag)(?P<extra>\.zstd|\.active)?", re.IGNORECASE)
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
    return path.is_dir() or bool(_FILE_NAME.fullmatch(path.name)) or _start(path).startswith(tuple(_KINDS))


class Bag:
    """The topics and messages of a bag. `warnings` says what of it was missing or cut."""

    def __init__(self, path: Path | str) -> None:
        self.path = without_metadata_file(Path(path))
        self.warnings: list[str] = []
        self.topics: dict[str, Topic] = {}
        self._scratch: Path | None = None
        self._storages: dict[Path, Storage] = {}
        self.files = self._files_in_folder() if self.path.is_dir() else (self.path,)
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

    def _files_in_folder(self) -> tuple[Path, ...]:
        """The parts in their order. The names tell it, so metadata.yaml is needed only to notice a missing part."""
        names = [found for file in self.path.iterdir() if file.is_file() and (found := _FILE_NAME.fullmatch(file.name))]
        listed = self._listed_files()
        if any(found.string in listed for found in names):
            stems = {found["stem"] for found in names if found.string in listed}
            names = [found for found in names if found["stem"] in stems]
        elif len({found["stem"] for found in names}) > 1:
            raise InputError(f"{self.path}: holds several bags and no metadata.yaml; name one of its files")
        if not names:
            raise InputError(f"{self.path}: is a folder with no .mcap, .db3 or .bag file; name a bag or a table")
        # A recorder that was stopped while compressing a part leaves it twice; the plain one is whole.
        present = {found.string for found in names}
        names = [found for found in names if not (found["extra"] and found.string[: found.start("extra")] in present)]
        names.sort(key=lambda found: (found["stem"], int(found["part"] or -1)))
        numbers = [int(found["part"]) for found in names if found["part"]]
        if missing := [name for name in listed if name not in present]:
            self.warnings.append(f"metadata.yaml lists {', '.join(missing)}, which is not there")
        elif numbers and numbers[-1] - numbers[0] >= len(numbers):
            self.warnings.append("a part of this split bag is missing")
        return tuple(self.path / found.string for found in names)

    def _listed_files(self) -> list[str]:
        try:
            metadata = yaml.safe_load(read_text(self.path / "metadata.yaml", 10_000_000))
            return [Path(name).name for name in metadata["rosbag2_bagfile_information"]["relative_file_paths"]]
        except (ValueError, yaml.YAMLError, KeyError, TypeError):
            self.warnings.append("has no readable metadata.yaml; its files were read in the order of their numbers")
            return []

    def _open(self, file: Path) -> Storage:
        if _start(file).startswith(ZSTD_MAGIC):
            compressed, file = file, self._scratch_path(file)
            with file.open("wb") as target:
                expand_zstd(compressed, target)
        elif log := sqlite.write_ahead_log(file):
            file = shutil.copyfile(file, self._scratch_path(file))
            shutil.copyfile(log, f"{file}-wal")
            self.warnings.append(f"was not closed by its recorder; the messages in {log.name} were kept")
        start = _start(file)
        for magic, kind in _KINDS.items():
            if start.startswith(magic):
                return kind(file)
        raise DamagedError("it does not begin as MCAP, SQLite or a ROS 1 bag does" if start else "it is empty")

    def _scratch_path(self, file: Path) -> Path:
        if self._scratch is None:
            self._scratch = Path(tempfile.mkdtemp(prefix="gait-phase-"))
            weakref.finalize(self, shutil.rmtree, self._scratch, ignore_errors=True)
        return self._scratch / file.name
