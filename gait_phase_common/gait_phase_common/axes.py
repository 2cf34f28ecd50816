"""A sensor's axes, reordered or reversed as a user writes it."""

import re
from collections.abc import Callable

from gait_phase_common.errors import InputError
from gait_phase_common.samples import Vector

AXES_HELP = "The sensor's axes to take as x, y and z. Reversing one, as in -xyz, cures left-handed axes"


def parse_axes(text: str) -> Callable[[Vector], Vector] | None:
    """What turns a vector into those axes, or None if they are its own. Unlike a mounting, it may mirror."""
    compact = re.sub(r"[\s,+]", "", text.lower())
    if compact in ("", "xyz"):
        return None
    if not re.fullmatch("(-?[xyz]){3}", compact) or set(compact) - {"-"} != set("xyz"):
        raise InputError(f"the axes {text!r} must name x, y and z once each, as in -xyz or yx-z")
    (a, i), (b, j), (c, k) = ((float(f"{sign}1"), "xyz".index(axis)) for sign, axis in re.findall(r"(-?)(\w)", compact))
    return lambda vector: (a * vector[i], b * vector[j], c * vector[k])
