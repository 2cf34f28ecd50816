"""The figure of a preview."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from exo_controller_bridge.laws.base import Joint, Law, ProsthesisLaw, StimulationLaw, TorqueLaw
from exo_controller_bridge.offline.estimates import Estimates
from exo_controller_bridge.offline.replay import Tick

Array = NDArray[np.float64]
Panels = dict[str, dict[str, Array]]  # by the axis's label, then the line's

_JOINT_LABELS = ("Torque (Nm)", "Equilibrium (rad)", "Stiffness (Nm/rad)", "Damping (Nm s/rad)")
_SWING_COLOUR, _HELD_COLOUR = "#cfe3f5", "#d9534f"


def panels(law: Law, ticks: Sequence[Tick]) -> Panels:
    series = {output: [tick.command.values[output] for tick in ticks] for output in law.outputs}
    if isinstance(law, TorqueLaw | ProsthesisLaw):
        columns = range(1, len(Joint._fields)) if isinstance(law, ProsthesisLaw) else [0]
        arrays = {joint: np.array(values) for joint, values in series.items()}
        return {_JOINT_LABELS[i]: {joint: array[:, i] for joint, array in arrays.items()} for i in columns}
    if isinstance(law, StimulationLaw):
        return {"Intensity": {f"channel {number}": np.array(values) for number, values in series.items()}}
    time_s, level = np.array([tick.time_s for tick in ticks]), np.zeros(len(ticks))
    for index, cue in enumerate(series["cue"]):
        if cue is not None:
            level[index:] = np.where(time_s[index:] < time_s[index] + cue.duration_s, cue.intensity, 0.0)
    return {"Intensity": {"cue": level}}


def draw(path: Path, title: str, legs: Mapping[str, tuple[Estimates, Sequence[Tick], Panels]]) -> None:
    """A row for each leg and quantity: over time, and with the strides laid over each other."""
    row_count = sum(len(by_label) for _, _, by_label in legs.values())
    figure = Figure(figsize=(14, 0.9 + 2.1 * row_count), layout="constrained")
    grid = figure.subplots(row_count, 2, squeeze=False, sharex="col", sharey="row", width_ratios=(4, 1))
    rows = iter(grid)
    for side, (leg, ticks, by_label) in legs.items():
        time_s, held = np.array([tick.time_s for tick in ticks]), np.array([bool(tick.held) for tick in ticks])
        newest = np.searchsorted([state.stamp_s for state in leg.states], time_s, side="right") - 1
        swing = np.array([state.phase == "swing" for state in leg.states])[newest]
        cycle = np.array([state.cycle for state in leg.states])[newest]
        for label, by_name in by_label.items():
            over_time, over_cycle = next(rows)
            _shade(over_time, time_s, swing, 1.0, _SWING_COLOUR, "swing")
            _shade(over_time, time_s, held, 0.04, _HELD_COLOUR, "held")
            for name, values in by_name.items():
                over_time.plot(time_s, values, linewidth=1.1, label=name)
                over_cycle.plot(cycle[~held], values[~held], ".", markersize=2, alpha=0.4, rasterized=True)
            over_time.set_ylabel(f"{side}\n{label}")
            over_time.margins(x=0, y=0.1)
    grid[-1, 0].set_xlabel("Time (s)")
    grid[-1, 1].set(xlabel="Estimated cycle", xlim=(0, 1))
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=8, frameon=False)
    figure.suptitle(title, parse_math=False)
    figure.savefig(path, dpi=110)


def _shade(axes: Axes, time_s: Array, where: NDArray[np.bool_], height: float, colour: str, label: str) -> None:
    transform = axes.get_xaxis_transform()
    axes.fill_between(time_s, 0, height, where=list(where), transform=transform, color=colour, lw=0, label=label)
