"""ROS 1 bags, scanned record by record: rosbags keeps an index of every message in memory, and fails without one."""

import io
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import IO

from gait_phase_recordings.bags.storage import (
    LARGEST_RECORD,
    DamagedError,
    RawMessage,
    Storage,
    Topic,
    decompress,
)
from gait_phase_recordings.units import NS_PER_S

MAGIC = b"#ROSBAG V2.0\n"
_MESSAGE, _BAG_HEADER, _CHUNK, _CHUNK_INFO, _CONNECTION = b"\x02", b"\x03", b"\x05", b"\x06", b"\x07"

_Fields = dict[bytes, bytes]


def _fields(header: bytes) -> _Fields:
    fields, offset = {}, 0
    while offset < len(header):
        end = offset + 4 + int.from_bytes(header[offset : offset + 4], "little")
        name, _, value = header[offset + 4 : end].partition(b"=")
        fields[name], offset = value, end
    return fields


def _time_ns(fields: _Fields) -> int:
    nanoseconds, seconds = divmod(int.from_bytes(fields.get(b"time", b"")[:8], "little"), 2**32)
    return seconds * NS_PER_S + nanoseconds


def _length(stream: IO[bytes]) -> int | None:
    data = stream.read(4)
    length = int.from_bytes(data, "little")
    return length if len(data) == 4 and length <= LARGEST_RECORD else None


def _records(stream: IO[bytes], in_chunk: bool = False) -> Iterator[tuple[_Fields, bytes]]:
    """The whole records, with chunks opened, including the part of a last chunk that was written."""
    while header_length := _length(stream):
        fields = _fields(stream.read(header_length))
        if (length := _length(stream)) is None:
            return
        if fields.get(b"op") == _CHUNK and not in_chunk:
            # The recorder fills in a chunk's length when it closes it, so an open one runs to the end of the file.
            data = stream.read(length or LARGEST_RECORD)
            try:
                content = decompress(data, fields.get(b"compression", b"").decode(errors="replace"))
            except DamagedError:
                return
            yield from _records(io.BytesIO(content), in_chunk=True)
        elif len(data := stream.read(length)) == length:
            after = stream.read(4)
            stream.seek(-len(after), io.SEEK_CUR)
            # Power loss may leave zeros in place of the end: a record that runs into them is not whole.
            if after != bytes(4):
                yield fields, data


class Ros1Storage(Storage):
    format = "ROS 1 bag"

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self._connections: dict[bytes | None, str] = {}
        indexed, chunks_to_list = False, 0
        for fields, data in self._file_records():
            operation = fields.get(b"op")
            if operation == _MESSAGE and (name := self._connections.get(fields.get(b"conn"))):
                self._count(name, _time_ns(fields))
            elif operation == _CONNECTION:
                about = {key: value.decode(errors="replace") for key, value in (_fields(data) | fields).items()}
                name = self._connections[fields.get(b"conn")] = about.get(b"topic", "")
                topic = Topic(about.get(b"type", ""), "ros1", about.get(b"message_definition", ""))
                self.topics.setdefault(name, topic)
            elif operation == _BAG_HEADER:
                indexed = any(fields.get(b"index_pos", b""))
                chunks_to_list = int.from_bytes(fields.get(b"chunk_count", b""), "little")
            elif operation == _CHUNK_INFO:
                chunks_to_list -= 1
        self.is_cut = not indexed or chunks_to_list > 0

    def messages(self, topics: Collection[str]) -> Iterator[RawMessage]:
        return self._in_time_order(self._scan, topics)

    def _scan(self) -> Iterator[RawMessage]:
        for fields, data in self._file_records():
            if fields.get(b"op") == _MESSAGE and (topic := self._connections.get(fields.get(b"conn"))):
                yield topic, _time_ns(fields), data

    def _file_records(self) -> Iterator[tuple[_Fields, bytes]]:
        with self.path.open("rb") as file:
            file.seek(len(MAGIC))
            yield from _records(file)
