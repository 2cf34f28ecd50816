"""What the readers of each kind of bag file share."""

import bz2
import gzip
import heapq
import sys
import zlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO

import lz4.frame

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

ZSTD_MAGIC = b"\x28\xb5\x2f\xfd"
GZIP_MAGIC = b"\x1f\x8b"
# Recorders write chunks of about a megabyte; a length far beyond that is damage, and must not be allocated.
LARGEST_RECORD = 1 << 29
_DECOMPRESSORS: dict[str, Callable] = {
    "zstd": zstd.ZstdDecompressor,
    "lz4": lz4.frame.LZ4FrameDecompressor,
    "bz2": bz2.BZ2Decompressor,
}

# Topic, receive time in nanoseconds, and the serialised message.
RawMessage = tuple[str, int, bytes]


class DamagedError(Exception):
    """A bag file's bytes are not what its format says."""


@dataclass
class Topic:
    """`type_name` is put in ROS 2's form. `encoding` is `cdr` or `ros1` for ROS messages."""

    type_name: str
    encoding: str
    definition: str = ""
    count: int = 0

    def __post_init__(self) -> None:
        if self.type_name.count("/") == 1:
            self.type_name = self.type_name.replace("/", "/msg/")


class Storage(ABC):
    """One file of a bag. `is_cut` says that its recorder never finished it, or that its end is lost."""

    format = ""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.topics: dict[str, Topic] = {}
        self.is_cut = False
        self._latest_ns = 0
        self._written_in_order = True

    @abstractmethod
    def messages(self, topics: Collection[str]) -> Iterator[RawMessage]:
        """The whole messages of these topics, in order of receive time."""

    def _count(self, topic: str, time_ns: int) -> None:
        """For files without a usable index: note a message that the first scan has found."""
        self.topics[topic].count += 1
        self._written_in_order &= time_ns >= self._latest_ns
        self._latest_ns = time_ns

    def _in_time_order(self, scan: Callable[[], Iterator[RawMessage]], topics: Collection[str]) -> Iterator[RawMessage]:
        """A file written topic after topic is scanned once for each, and merged, which needs no memory."""
        if self._written_in_order:
            return (message for message in scan() if message[0] in topics)

        def numbered(topic: str) -> Iterator[tuple[int, int, RawMessage]]:
            return ((message[1], number, message) for number, message in enumerate(scan()) if message[0] == topic)

        return (message for _, _, message in heapq.merge(*map(numbered, topics)))


def decompress(data: bytes, compression: str) -> bytes:
    """As much as can be had of `data`, whose end may be missing."""
    if compression in ("", "none"):
        return data
    if compression not in _DECOMPRESSORS:
        raise DamagedError(f"unknown compression {compression[:20]!r}")
    try:
        return bytes(_DECOMPRESSORS[compression]().decompress(data, LARGEST_RECORD if compression != "lz4" else -1))
    except (zstd.ZstdError, RuntimeError, OSError) as error:
        raise DamagedError(str(error)) from error


def expand(source: Path, magic: bytes, target: IO[bytes]) -> None:
    """Decompress a zstd or gzip file that begins with `magic`, as far as it is whole."""
    with zstd.open(source, "rb") if magic.startswith(ZSTD_MAGIC) else gzip.open(source, "rb") as file:
        try:
            while block := file.read1(1 << 16):
                target.write(block)
        except (EOFError, zstd.ZstdError, gzip.BadGzipFile, zlib.error):
            return
