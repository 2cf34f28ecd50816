"""A picture of a few seconds of a trial: the leg's poses, beside its angles, torques and load."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gait_phase_common.files import atomic_path
from gait_phase_common.samples import GRAVITY_MPS2, Array
from gait_phase_sim.physical import judging
from gait_phase_sim.physical.rig import RATE_HZ, Rig
from gait_phase_sim.physical.trial import Outcome

_SHOWN_S, _POSES = 3.0, 26
_KNEE, _ANKLE, _LOADED, _FREE, _MISHAP = "#0072b2", "#d55e00", "#1f2933", "#a9b4c0", "#c1121f"


def _shown(rig: Rig) -> slice:
    """Around the first buckle, or else the first toe stub, or else the middle swing."""
    swings_s = [swing.lift_s for swing in rig.plan.swings]
    centre_s = [*judging.buckles_s(rig), *judging.toe_stubs_s(rig), *swings_s[len(swings_s) // 2 :], rig.time_s / 2][0]
    start_s = max(min(centre_s - 0.4 * _SHOWN_S, rig.time_s - _SHOWN_S), 0.0)
    return slice(round(start_s * RATE_HZ), min(round((start_s + _SHOWN_S) * RATE_HZ), len(rig.truth.time_s)))


def _outline_m(rig: Rig, row: int) -> Array:
    """Hip, knee, ankle, heel, toe and ankle again, as forward + 1j * up."""
    wearer, truth = rig.wearer, rig.truth
    thigh, shank, foot = np.exp(1j * np.cumsum([truth.thigh_rad[row], -truth.knee_rad[row], truth.ankle_rad[row]]))
    hip = truth.forward_m[row] + 1j * truth.height_m[row]
    knee = hip - 1j * wearer.thigh_m * thigh
    ankle = knee - 1j * wearer.shank_m * shank
    heel, toe = ankle + foot * (np.array([-wearer.heel_m, wearer.forefoot_m]) - 1j * wearer.ankle_height_m)
    return np.array([hip, knee, ankle, heel, toe, ankle])


def _draw_leg(axes: Axes, rig: Rig, shown: slice) -> None:
    rows = np.linspace(shown.start, shown.stop - 1, _POSES).astype(int)
    outlines_m = np.array([_outline_m(rig, row) for row in rows])
    for row, outline_m in zip(rows, outlines_m, strict=True):
        loaded = rig.truth.load_n[row] > judging.STUB_SHARE_OF_WEIGHT * GRAVITY_MPS2 * rig.wearer.mass_kg
        axes.plot(outline_m.real, outline_m.imag, color=_LOADED if loaded else _FREE, linewidth=1.5, zorder=2 + loaded)
    for column, colour in ((1, _KNEE), (2, _ANKLE)):
        axes.plot(outlines_m[:, column].real, outlines_m[:, column].imag, "o", color=colour, markersize=4, zorder=4)
    along_m = np.linspace(outlines_m.real.min() - 0.2, outlines_m.real.max() + 0.2, 200)
    floor_m = np.interp(along_m, *rig.plan.floor_m.T)
    axes.fill_between(along_m, floor_m, floor_m - 0.04, color="#d9dee4")
    axes.set(aspect="equal", xlabel="Distance (m); dark where the leg is loaded", ylabel="Height (m)")


def write_strip(path: Path, outcome: Outcome) -> None:
    rig, truth, shown = outcome.rig, outcome.rig.truth, _shown(outcome.rig)
    mishaps_s = {"buckle": judging.buckles_s(rig), "toe stub": judging.toe_stubs_s(rig)}
    figure = Figure(figsize=(10, 5.6), layout="constrained")
    axes = figure.subplot_mosaic([["leg"] * 3, ["angle", "torque", "load"]], height_ratios=(1.3, 1))
    _draw_leg(axes["leg"], rig, shown)
    weight_n = GRAVITY_MPS2 * rig.wearer.mass_kg
    panels = {
        "angle": ("Angle (°)", {"knee": np.degrees(truth.knee_rad), "ankle": np.degrees(truth.ankle_rad)}),
        "torque": ("Torque (Nm)", {"knee": truth.knee_nm, "ankle": truth.ankle_nm}),
        "load": ("Load (body weights)", {"load": truth.load_n / weight_n, "estimated contact": outcome.contact}),
    }
    time_s = truth.time_s[shown]
    for name, (label, curves) in panels.items():
        for (curve, values), colour in zip(
            curves.items(), (_LOADED, _FREE) if name == "load" else (_KNEE, _ANKLE), strict=True
        ):
            axes[name].plot(time_s, values[shown], color=colour, label=curve, linewidth=1.3)
        for (mishap, times_s), style in zip(mishaps_s.items(), ("-", ":"), strict=True):
            for number, at_s in enumerate(times_s[(times_s >= time_s[0]) & (times_s <= time_s[-1])]):
                axes[name].axvline(
                    at_s, color=_MISHAP, linestyle=style, label=None if number or name != "angle" else mishap
                )
        axes[name].set(xlabel="Time (s)", ylabel=label)
        axes[name].legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, frameon=False, fontsize=9)
    for each in axes.values():
        each.spines[["top", "right"]].set_visible(False)
    counts = ", ".join(f"{mishap}s: {len(times_s)}" for mishap, times_s in mishaps_s.items())
    figure.suptitle(
        f"SIMULATED: {outcome.trial.bridge['mode']} on a wearer of {rig.wearer.mass_kg:.0f} kg. "
        f"Strides: {judging.strides(rig)}, {counts}",
        parse_math=False,
    )
    with atomic_path(path) as partial:
        figure.savefig(partial, dpi=100)
