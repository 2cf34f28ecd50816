"""What the readers of each kind of bag file share."""

import bz2
import heapq
import sys
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from operator import itemgetter
from pathlib import Path
from typing import IO

import lz4.frame

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

ZSTD_MAGIC = b"\x28\xb5\x2f\xfd"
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
    """`type_name` is in ROS 2's form. `encoding` is `cdr` or `ros1` for ROS messages."""

    type_name: str
    encoding: str
    definition: str = ""
    count: int = 0


class Storage(ABC):
    """One file of a bag. `is_cut` says that its recorder never finished it, or that its end is lost."""

    format = ""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.topics: dict[str, Topic] = {}
        self.is_cut = False

    @abstractmethod
    def messages(self, topics: Collection[str]) -> Iterator[RawMessage]:
        """The whole messages of these topics, in order of receive time."""


def in_time_order(scan: Callable[[str], Iterator[RawMessage]], topics: Collection[str]) -> Iterator[RawMessage]:
    """Merge one pass over the file for each topic, which needs no index and no memory, however they were written."""
    return heapq.merge(*map(scan, topics), key=itemgetter(1))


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


def expand_zstd(source: Path, target: IO[bytes]) -> None:
    """Decompress a file, as far as it is whole."""
    with zstd.open(source, "rb") as file:
        try:
            while block := file.read1(1 << 16):
                target.write(block)
        except (EOFError, zstd.ZstdError):
            return
