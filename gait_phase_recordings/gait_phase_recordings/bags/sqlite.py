"""SQLite bag files. SQLite reads those that are whole; in the rest, the pages that hold messages are read directly."""

import sqlite3
import struct
from collections.abc import Collection, Iterator
from contextlib import closing, suppress
from pathlib import Path

from gait_phase_recordings.bags.storage import DamagedError, RawMessage, Storage, Topic

MAGIC = b"SQLite format 3\0"
_TABLE_LEAF_PAGE = 0x0D
# A row longer than its page less this many bytes continues on other pages. No message that we read is so long.
_PAGE_OVERHEAD = 35
_INTEGER_SIZES = {1: 1, 2: 2, 3: 3, 4: 4, 5: 6, 6: 8, 8: 0, 9: 0}


def _varint(page: bytes, offset: int) -> tuple[int, int]:
    value = 0
    while page[offset] & 0x80:
        value, offset = value << 7 | page[offset] & 0x7F, offset + 1
    return value << 7 | page[offset], offset + 1


def _message_row(page: bytes, offset: int) -> tuple[int, int, bytes] | None:
    """The topic's id, time and data of the cell at `offset`, if it has the columns of the messages table."""
    length, offset = _varint(page, offset)
    _, start = _varint(page, offset)
    header_length, offset = _varint(page, start)
    types = []
    while offset < start + header_length:
        serial_type, offset = _varint(page, offset)
        types.append(serial_type)
    if length > len(page) - _PAGE_OVERHEAD or len(types) != 4 or types[0] or types[3] < 12 or types[3] % 2:
        return None
    numbers = []
    for serial_type in types[1:3]:
        if (size := _INTEGER_SIZES.get(serial_type)) is None:
            return None
        numbers.append(int.from_bytes(page[offset : offset + size], "big", signed=True) if size else serial_type - 8)
        offset += size
    return numbers[0], numbers[1], page[offset : start + length]


class SqliteStorage(Storage):
    """A write-ahead log beside `path` is merged into it, so in that case `path` must be a copy."""

    format = "ROS 2 bag (SQLite)"

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        try:
            if write_ahead_log(path):
                with closing(sqlite3.connect(path)) as database:
                    database.execute("PRAGMA wal_checkpoint(TRUNCATE)")
            with path.open("rb") as file:
                page_size, page_count = struct.unpack(">16xH10xI", file.read(32))
            self._page_size = 65536 if page_size == 1 else page_size
            with closing(self._connect()) as database:
                rows = database.execute("SELECT id, name, type, serialization_format FROM topics").fetchall()
                definitions: dict[str, str] = {}
                with suppress(sqlite3.DatabaseError):  # Bags from before Iron have none.
                    query = "SELECT topic_type, encoded_message_definition FROM message_definitions"
                    definitions = dict(database.execute(query))
                counts = None
                if path.stat().st_size >= self._page_size * page_count:
                    with suppress(sqlite3.DatabaseError):
                        counts = dict(database.execute("SELECT topic_id, count(*) FROM messages GROUP BY topic_id"))
        except (sqlite3.DatabaseError, struct.error, UnicodeDecodeError) as error:
            raise DamagedError(f"its list of topics cannot be read: {error}") from error
        self._names = {topic_id: str(name) for topic_id, name, _, _ in rows}
        for topic_id, name, type_name, encoding in rows:
            topic = Topic(str(type_name), str(encoding), definitions.get(type_name, ""))
            self.topics.setdefault(str(name), topic).count += (counts or {}).get(topic_id, 0)
        if counts is None:
            self.is_cut = True
            for name, time_ns, _ in self._scan():
                self._count(name, time_ns)

    def messages(self, topics: Collection[str]) -> Iterator[RawMessage]:
        return self._in_time_order(self._scan, topics) if self.is_cut else self._query(topics)

    def _connect(self) -> sqlite3.Connection:
        database = sqlite3.connect(f"{self.path.resolve().as_uri()}?immutable=1", uri=True, check_same_thread=False)
        # Nothing is written: this only lets SQLite open a file that is shorter than its header says.
        database.execute("PRAGMA writable_schema = ON")
        return database

    def _query(self, topics: Collection[str]) -> Iterator[RawMessage]:
        ids = [topic_id for topic_id, name in self._names.items() if name in topics]
        query = (
            "SELECT topic_id, CAST(timestamp AS INTEGER), CAST(data AS BLOB) FROM messages "
            f"WHERE topic_id IN ({','.join('?' * len(ids))}) ORDER BY timestamp, id"
        )
        try:
            with closing(self._connect()) as database:
                for topic_id, time_ns, data in database.execute(query, ids):
                    yield self._names[topic_id], time_ns or 0, data or b""
        except sqlite3.DatabaseError as error:
            raise DamagedError(str(error)) from error

    def _scan(self) -> Iterator[RawMessage]:
        """A cut file may lack the inner pages that lead SQLite to its rows, but the rows lie in the order written."""
        with self.path.open("rb") as file:
            while len(page := file.read(self._page_size)) == self._page_size:
                if page[0] != _TABLE_LEAF_PAGE:
                    continue
                try:
                    offsets = struct.unpack_from(f">{int.from_bytes(page[3:5], 'big')}H", page, 8)
                    rows = [_message_row(page, offset) for offset in offsets]
                except (IndexError, struct.error):
                    continue
                # A row of no length shows that zeros stand in for part of the page.
                if all(page[offset] for offset in offsets):
                    for topic_id, time_ns, data in filter(None, rows):
                        if topic_id in self._names:
                            yield self._names[topic_id], time_ns, data


def write_ahead_log(path: Path) -> Path | None:
    """The log in which a recorder that was stopped abruptly has left its last messages."""
    log = path.with_name(f"{path.name}-wal")
    return log if log.is_file() and log.stat().st_size else None
