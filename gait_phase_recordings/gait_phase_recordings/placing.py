"""From a file's own names for its sensors, or its topics, to where they were worn."""

import re
import shlex
from collections.abc import Collection, Mapping, Sequence

from gait_phase_common.vocabulary import SEGMENTS, SIDES

BODY = "body"
LEG_SENSORS = tuple(f"{side}_{segment}" for side in SIDES for segment in SEGMENTS)
SENSORS = (*LEG_SENSORS, BODY)

_SPELLINGS = {"left": ("l", "lt"), "right": ("r", "rt"), "shoe": ("foot",), "shank": ("shin", "tibia"), "thigh": ()}
_WORDS = {spelling: word for word, others in _SPELLINGS.items() for spelling in (word, *others)}


def plain_name(name: str) -> str:
    """In lower case, with one underscore between words."""
    return re.sub(r"[\W_]+", "_", name.casefold()).strip("_")


def named_place(source: str) -> str | None:
    """Where a name such as `LeftFoot` or `/exo/left/shoe/imu/data_raw` says that the sensor was worn."""
    words = re.sub("(left|right|shoe|foot|shank|thigh)", r"_\1_", plain_name(source)).split("_")
    meant = {_WORDS[word] for word in words if word in _WORDS}
    for sensor in LEG_SENSORS:
        if meant == set(sensor.split("_")):
            return sensor
    return BODY if BODY in words and not meant else None


def place(sources: Sequence[str], sensor_map: Mapping[str, str], doubts: list[str], notes: list[str]) -> dict[str, str]:
    """Each sensor's source, in the order of `SENSORS`: by the map, or else by its name. A lone one may be `body`.

    Where nothing can be placed, the sources keep their own names and a doubt says so.
    """
    placed = {}
    places = {source: named_place(source) for source in sources}
    if len(sources) == 1:
        places[sources[0]] = places[sources[0]] or BODY

    mapped: dict[str, str] = {}
    for name, target in sensor_map.items():
        if len(matches := _sources_called(name, places)) == 1:
            mapped[matches[0]] = plain_name(target)
        elif not matches and plain_name(name) == BODY and any(places.values()):
            notes.append(f"--map {name}={target} is not used: there is no body sensor")
        else:
            cause = "fits several sensors" if matches else "fits no sensor"
            doubts.append(f"--map {name}={target} {cause}; there are {', '.join(sources)}")

    for sensor in SENSORS:
        claims = [source for source, target in mapped.items() if target == sensor]
        by_name = [source for source in sources if source not in mapped and places[source] == sensor]
        claims = claims or ([sensor] if sensor in by_name else by_name)
        if len(claims) > 1:
            cure = shlex.quote(f"{claims[0]}={sensor}")
            doubts.append(f"{' and '.join(claims)} would both be {sensor}; choose one, as in --map {cure}")
        if claims:
            placed[sensor] = claims[0]

    unused = [source for source in sources if source not in placed.values()]
    if not placed:
        placed = {source: source for source in sources}
        doubts.append(f"does not say where {', '.join(sources)} were worn; {map_advice(sources)}")
    elif unused:
        notes.append(f"not read: {', '.join(unused)}; to read a sensor, {map_advice(unused, placed)}")
    return placed


def map_advice(sources: Sequence[str], taken: Collection[str] = ()) -> str:
    """An example that places the first two sources, each in a free place that suits its name."""
    free, entries = [f"{side}_{part}" for part in SEGMENTS for side in SIDES if f"{side}_{part}" not in taken], []
    for source in sources[: min(2, len(free))]:
        free.sort(key=lambda sensor: -sum(word in source.lower() for word in sensor.split("_")))
        entries.append(f"--map {shlex.quote(f'{source}={free.pop(0)}')}")
    return f"give the place, as in {' '.join(entries) or '--map SOURCE=TARGET'} (or a shank or thigh, left or right)"


def _sources_called(name: str, places: Mapping[str, str | None]) -> list[str]:
    """The sources that `name` means: by their full name, by their place, or by the start of their name."""
    wanted = plain_name(name)
    return (
        [source for source in places if source == name]
        or [source for source in places if plain_name(source) == wanted]
        or [source for source, sensor in places.items() if sensor == wanted]
        or [source for source in places if plain_name(source).startswith(f"{wanted}_")]
    )
