"""A small chart as SVG paths, which the page's style sheet colours."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gait_phase_common.samples import Array

Limits = tuple[float, float]


class Series(NamedTuple):
    """`shape` is line, trace, dots or area. `colour` is a class of the style sheet. NaN breaks a line."""

    shape: str
    colour: str
    x: Array
    y: Array
    label: str = ""


class _Axis:
    def __init__(self, label: str, limits: Limits, pixels: Limits) -> None:
        self.label, self.limits, self.pixels = label, limits, pixels
        rough = (limits[1] - limits[0]) / 6
        power = 10.0 ** math.floor(math.log10(rough))
        step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
        values: Array = step * np.arange(
            math.ceil(limits[0] / step), math.floor(limits[1] / step) + 1, dtype=np.float64
        )
        self.ticks = list(zip(self.place(values).round(1).tolist(), (f"{v + 0.0:g}" for v in values), strict=True))

    def place(self, values: Array) -> Array:
        return np.interp(values, self.limits, self.pixels)


def _limits(columns: Sequence[Array], including: Sequence[float] = ()) -> Limits:
    values = np.concatenate([including, *columns])
    values = values[np.isfinite(values)]
    low, high = (values.min(), values.max()) if len(values) else (0.0, 1.0)
    margin = 0.05 * max(high - low, 0.1)
    return float(low - margin if low else 0.0), float(high + margin)


class Chart:
    """Axes fit the data and the values in `y_including`, unless `x_limits` are given."""

    width, height = 400, 250

    def __init__(
        self,
        title: str,
        x_label: str,
        y_label: str,
        series: Sequence[Series],
        x_limits: Limits | None = None,
        y_including: Sequence[float] = (),
    ) -> None:
        self.title = title
        self.x = _Axis(x_label, x_limits or _limits([each.x for each in series]), (60, self.width - 14))
        self.y = _Axis(y_label, _limits([each.y for each in series], y_including), (self.height - 40, 8))
        self.paths = [(f"{each.shape} {each.colour}", self._path(each)) for each in series]
        self.legend = {each.label: each.colour for each in series if each.label}

    def _path(self, series: Series) -> str:
        parts, pen_down = [], False
        for x, y in zip(self.x.place(series.x).tolist(), self.y.place(series.y).tolist(), strict=True):
            if math.isnan(x + y):
                pen_down = series.shape == "area" and pen_down
            elif series.shape == "dots":
                parts.append(f"M{x:.1f} {y:.1f}h0")
            else:
                parts.append(f"{'L' if pen_down else 'M'}{x:.1f} {y:.1f}")
                pen_down = True
        return "".join(parts)
