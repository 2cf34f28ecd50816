"""A table a pass, with the insoles and the strapped sensors. Events are model-labelled from the insoles' pressure."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from gait_phase_common.samples import STANDARD_GRAVITY_MPS2, Array
from gait_phase_common.vocabulary import SIDES, Event
from gait_phase_recordings import ReferenceEvent
from gait_phase_tools.datasets.converters.signals import Columns, Signals, axes, named_columns
from gait_phase_tools.datasets.listing import Entry

_LETTERS = {"shoe": "F", "shank": "S", "thigh": "T"}
_LOADED_SHARE = 0.1  # of the usual peak
_SHORTEST_S = 0.12  # of a swing or a stance
_HEEL_CELLS = (1, 2, 3, 4)
_HEEL_DOWN_N_PER_CM2 = 8.0  # their sum; a runner on the forefoot has no heel off


def insoles(entry: Entry, files: Sequence[bytes]) -> Signals:
    table = named_columns(files[0])
    sensors = {
        f"{side}_shoe": _in_si(
            axes(table, side + "Angular{}_dps_", "XYZ"), axes(table, side + "Acceleration{}_g_", "XYZ")
        )
        for side in SIDES
    }
    return _with_events(entry, table, sensors)


def strapped(entry: Entry, files: Sequence[bytes]) -> Signals:
    table, sensors = named_columns(files[0]), {}
    for name in entry.rotations_rad:
        code = segment_code(name)
        sensors[name] = _in_si(axes(table, f"P6_{code}_gyro_{{}}"), axes(table, f"P6_{code}_acc_{{}}"))
    return _with_events(entry, table, sensors)


def segment_code(sensor: str) -> str:
    side, segment = sensor.split("_")
    return side[0].upper() + _LETTERS[segment]


def _in_si(gyro_deg_per_s: Array, accel_g: Array) -> tuple[Array, Array]:
    return np.radians(gyro_deg_per_s), accel_g * STANDARD_GRAVITY_MPS2


def _with_events(entry: Entry, table: Columns, sensors: dict[str, tuple[Array, Array]]) -> Signals:
    """An instep sensor's clock lags that of the insole below it."""
    time_s = table["x_Time"] - table["x_Time"][0]
    events = [
        ReferenceEvent(at_s + float(entry.cells.get(f"{side}_lag_s") or 0), side, event)
        for side in SIDES
        for at_s, event in _events(time_s, table, side)
    ]
    return Signals(time_s, sensors, events)


def _events(time_s: Array, table: Columns, side: str) -> list[tuple[float, Event]]:
    force_n = table[f"{side}TotalForce_N_"]
    heel = np.sum([table[f"{side}Pressure{cell}_N_cm___"] for cell in _HEEL_CELLS], axis=0)
    level_n = _LOADED_SHARE * float(np.percentile(force_n, 95))
    loaded = force_n > level_n
    edges: list[int] = []
    for edge in np.flatnonzero(np.diff(loaded)).tolist():
        if edges and time_s[edge] - time_s[edges[-1]] < _SHORTEST_S:
            edges.pop()
        else:
            edges.append(edge)
    events = [
        (_crossing_s(time_s, force_n, level_n, at), Event.TOE_OFF if loaded[at] else Event.HEEL_STRIKE) for at in edges
    ]
    for strike, lift in pairwise(edges):
        if loaded[lift]:
            peak = strike + int(heel[strike : lift + 1].argmax())
            level = _LOADED_SHARE * heel[peak]
            unloaded = np.flatnonzero(heel[peak : lift + 1] < level)
            if heel[peak] > _HEEL_DOWN_N_PER_CM2 and len(unloaded):
                events.append((_crossing_s(time_s, heel, level, peak + unloaded[0] - 1), Event.HEEL_OFF))
    return events


def _crossing_s(time_s: Array, values: Array, level: float, before: int) -> float:
    """When `values` passes `level` between the sample `before` and the next."""
    share = (level - values[before]) / (values[before + 1] - values[before])
    return float(time_s[before] + share * (time_s[before + 1] - time_s[before]))
