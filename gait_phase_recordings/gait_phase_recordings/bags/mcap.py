"""MCAP files. rosbags reads those that are whole; the rest are scanned record by record, which needs no index."""

import io
import struct
from collections.abc import Collection, Iterator
from contextlib import closing
from pathlib import Path
from typing import IO

from rosbags.rosbag2.storage_mcap import McapReader

from gait_phase_recordings.bags.storage import (
    LARGEST_RECORD,
    DamagedError,
    RawMessage,
    Storage,
    Topic,
    decompress,
)

MAGIC = b"\x89MCAP0\r\n"
_FOOTER, _SCHEMA, _CHANNEL, _MESSAGE, _CHUNK = 2, 3, 4, 5, 6
_RECORD_HEAD = struct.Struct("<BQ")
_MESSAGE_HEAD = struct.Struct("<H4xQ8x")
_CHUNK_COMPRESSION_AT = 28


def _strings(body: bytes, offset: int, count: int) -> list[str]:
    strings = []
    for _ in range(count):
        (length,) = struct.unpack_from("<I", body, offset)
        strings.append(body[offset + 4 : offset + 4 + length].decode(errors="replace"))
        offset += 4 + length
    return strings


def _records(stream: IO[bytes], in_chunk: bool = False) -> Iterator[tuple[int, bytes]]:
    """The whole records, with chunks opened, including the part of a last chunk that was written."""
    while len(head := stream.read(_RECORD_HEAD.size)) == _RECORD_HEAD.size:
        opcode, length = _RECORD_HEAD.unpack(head)
        if not opcode or length > LARGEST_RECORD:
            return
        body = stream.read(length)
        # Power loss may leave zeros in place of the end: a record that runs into them is not whole.
        after = stream.read(1)
        stream.seek(-len(after), io.SEEK_CUR)
        if opcode == _CHUNK and not in_chunk:
            try:
                (compression,) = _strings(body, _CHUNK_COMPRESSION_AT, 1)
                data = body[_CHUNK_COMPRESSION_AT + 4 + len(compression) + 8 :]
                # A whole chunk may end in zeros of its own, as LZ4's always does.
                may_be_filled = after == b"\0" or (compression and len(body) < length)
                content = decompress(data.rstrip(b"\0") if may_be_filled else data, compression)
            except (struct.error, DamagedError):
                return
            yield from _records(io.BytesIO(content), in_chunk=True)
        elif len(body) == length and after != b"\0":
            yield opcode, body


class McapStorage(Storage):
    format = "ROS 2 bag (MCAP)"

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self._channels: dict[int, str] = {}
        self._indexed = self._read_index()
        if not self._indexed:
            self._read_by_scan()

    def messages(self, topics: Collection[str]) -> Iterator[RawMessage]:
        return self._indexed_messages(topics) if self._indexed else self._in_time_order(self._scan, topics)

    def _read_index(self) -> bool:
        reader = McapReader(self.path)
        try:
            reader.open()
        except Exception:  # A damaged file raises whatever its bytes lead to.
            return False
        with closing(reader):
            if not any(chunk.channel_count for chunk in reader.chunks):
                return False
            for link in reader.connections:
                topic = Topic(link.msgtype, getattr(link.ext, "serialization_format", ""), link.msgdef.data)
                self.topics.setdefault(link.topic, topic).count += link.msgcount
        return True

    def _indexed_messages(self, topics: Collection[str]) -> Iterator[RawMessage]:
        reader = McapReader(self.path)
        reader.open()
        with closing(reader):
            try:
                for link, time_ns, data in reader.messages([c for c in reader.connections if c.topic in topics]):
                    yield link.topic, time_ns, data
            except Exception as error:
                raise DamagedError(str(error)) from error

    def _read_by_scan(self) -> None:
        schemas: dict[int, list[str]] = {}
        self.is_cut = True
        for opcode, body in self._file_records():
            key = int.from_bytes(body[:2], "little")
            try:
                if opcode == _MESSAGE and key in self._channels:
                    self._count(self._channels[key], _MESSAGE_HEAD.unpack_from(body)[1])
                elif opcode == _SCHEMA:
                    schemas[key] = _strings(body, 2, 3)
                elif opcode == _CHANNEL:
                    name, encoding = _strings(body, 4, 2)
                    type_name, _, definition = schemas.get(int.from_bytes(body[2:4], "little"), ["", "", ""])
                    self._channels[key] = name
                    self.topics.setdefault(name, Topic(type_name, encoding, definition))
                elif opcode == _FOOTER:
                    self.is_cut = False
            except struct.error as error:
                raise DamagedError("a record is shorter than its kind must be") from error

    def _scan(self) -> Iterator[RawMessage]:
        for opcode, body in self._file_records():
            if opcode == _MESSAGE and len(body) >= _MESSAGE_HEAD.size:
                channel, time_ns = _MESSAGE_HEAD.unpack_from(body)
                if topic := self._channels.get(channel):
                    yield topic, time_ns, body[_MESSAGE_HEAD.size :]

    def _file_records(self) -> Iterator[tuple[int, bytes]]:
        with self.path.open("rb") as file:
            file.seek(len(MAGIC))
            yield from _records(file)
