"""A pinned source from the web, into a cache from which a broken download resumes."""

import hashlib
import shutil
import time
import urllib.request
from collections.abc import Callable
from http import HTTPStatus
from http.client import HTTPException
from pathlib import Path
from urllib.error import HTTPError
from urllib.parse import quote, urlsplit

from gait_phase_common.errors import InputError
from gait_phase_tools.datasets.listing import Source

_TIMEOUT_S = 30.0
_PAUSES_S = (1.0, 4.0, 15.0)  # before each further attempt
_BLOCK_BYTES = 1 << 16


def is_pinned(source: Source, pieces: list[bytes]) -> bool:
    return hashlib.sha256(b"".join(pieces)).hexdigest() == source.sha256


class Downloads:
    """`mirror` serves OWNER/NAME/COMMIT/PATH, as GitHub does."""

    def __init__(self, cache: Path, mirror: str) -> None:
        try:
            address = urlsplit(mirror)
        except ValueError:
            address = urlsplit("")
        if address.scheme not in ("http", "https") or not address.hostname:
            raise InputError(f"--mirror {mirror}: needs to be an address that starts with https:// or http://")
        self._cache, self._mirror = cache, mirror.rstrip("/")

    def read(self, source: Source, advance: Callable[[int], None] = lambda _: None) -> list[bytes]:
        """The content of each of its files. `advance` is told of bytes as they arrive."""
        folder = self._cache / source.sha256
        folder.mkdir(parents=True, exist_ok=True)
        pieces = []
        for path in source.paths:
            target = folder / Path(path).name
            if not target.exists():
                url = f"{self._mirror}/{source.repository}/{source.commit}/{quote(path)}"
                _download(url, target, source.size_bytes, advance)
            pieces.append(target.read_bytes())
        if not is_pinned(source, pieces):
            shutil.rmtree(folder)
            raise InputError(f"{source.repository}: {source.path} differs from its checksum and was deleted; try again")
        return pieces


def _download(url: str, target: Path, most_bytes: int, advance: Callable[[int], None]) -> None:
    partial = target.with_name(f"{target.name}.partial")
    for pause_s in (*_PAUSES_S, None):
        try:
            _continue(url, partial, most_bytes, advance)
            partial.replace(target)
            return
        except (OSError, HTTPException) as error:
            refused = isinstance(error, HTTPError) and error.code < 500 and error.code != HTTPStatus.TOO_MANY_REQUESTS
            if refused or pause_s is None:
                cause = error if isinstance(error, HTTPError) else getattr(error, "reason", error)
                raise InputError(f"{url}: {cause}; run the command again to resume, or give --clone") from None
            time.sleep(pause_s)


def _continue(url: str, partial: Path, most_bytes: int, advance: Callable[[int], None]) -> None:
    # Asking for the last byte again keeps the range valid when the file had just been completed.
    start = max(partial.stat().st_size - 1, 0) if partial.exists() else 0
    request = urllib.request.Request(url, headers={"Range": f"bytes={start}-"} if start else {})
    with urllib.request.urlopen(request, timeout=_TIMEOUT_S) as response, partial.open("ab") as file:
        size = start if response.status == HTTPStatus.PARTIAL_CONTENT else 0
        file.truncate(size)
        # What is longer than its pin is not read to its end: the checksum then rejects it.
        while size <= most_bytes and (block := response.read1(_BLOCK_BYTES)):
            size += file.write(block)
            advance(len(block))
        if size <= most_bytes and response.length:
            raise ConnectionError("the connection ended early")
