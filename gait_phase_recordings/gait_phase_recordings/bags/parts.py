"""Which files of a folder are its bag, and in what order."""

import re
from pathlib import Path
from typing import NamedTuple

import yaml

from gait_phase_common.errors import InputError
from gait_phase_common.text import read_text

BAG_FILE_NAME = re.compile(r"(?P<plain>(?P<stem>[^.].*?)\.(mcap|db3|bag))(\.zstd?|\.gz|\.active)?", re.IGNORECASE)
# The newest rosbag2 writes NUMBER_NAME_DATE, older ones NAME_NUMBER, and ROS 1 may put a date before the number.
_NUMBERED = (
    re.compile(r"(?P<number>\d+)_(?P<bag>.*)_\d{4}_\d\d_\d\d-\d\d_\d\d_\d\d"),
    re.compile(r"(?P<bag>.*?)(\d{4}(-\d\d){5})?_(?P<number>\d+)"),
)


class _Part(NamedTuple):
    """`number` is -1 where the name has none. `plain_name` is without an ending such as `.zstd`."""

    bag: str
    number: int
    name: str
    plain_name: str


def _part(name: re.Match[str]) -> _Part:
    for pattern in _NUMBERED:
        if found := pattern.fullmatch(name["stem"]):
            return _Part(found["bag"], int(found["number"]), name.string, name["plain"])
    return _Part(name["stem"], -1, name.string, name["plain"])


def _listed_names(folder: Path, warnings: list[str]) -> list[str]:
    try:
        metadata = yaml.safe_load(read_text(folder / "metadata.yaml", 10_000_000))
        return [Path(name).name for name in metadata["rosbag2_bagfile_information"]["relative_file_paths"]]
    except (ValueError, yaml.YAMLError, KeyError, TypeError):
        warnings.append("has no readable metadata.yaml; its files were read in the order of their numbers")
        return []


def files_in_order(folder: Path, warnings: list[str]) -> tuple[Path, ...]:
    """The names tell the order, so a part that metadata.yaml does not yet list is read too."""
    names = {file.name for file in folder.iterdir() if file.is_file()}
    parts = sorted(_part(found) for name in names if (found := BAG_FILE_NAME.fullmatch(name)))
    if not parts:
        raise InputError(f"{folder}: is a folder with no .mcap, .db3 or .bag file; name a bag or a table")
    listed = _listed_names(folder, warnings)
    bags = {part.bag for part in parts if part.name in listed}
    # A recorder that was stopped while compressing a part leaves it twice; the plain one is whole.
    parts = [part for part in parts if part.name == part.plain_name or part.plain_name not in names]
    if bags:
        parts = [part for part in parts if part.bag in bags]
    elif len({part.bag for part in parts}) > 1 or len({part.number for part in parts}) < len(parts):
        raise InputError(f"{folder}: holds several bags and no metadata.yaml; name one of its files")
    numbers = [part.number for part in parts if part.number >= 0]
    if missing := [name for name in listed if name not in names]:
        warnings.append(f"metadata.yaml lists {', '.join(missing)}, which is not there")
    elif numbers and numbers[-1] - numbers[0] >= len(numbers):
        warnings.append("a part of this split bag is missing")
    return tuple(folder / part.name for part in parts)
