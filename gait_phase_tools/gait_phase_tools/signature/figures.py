"""Figures of signatures. No node imports this."""

import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gait_phase_common.samples import Array
from gait_phase_estimator.signature.bouts import SteadyBout
from gait_phase_estimator.signature.comparison import Pair, compare, delayed
from gait_phase_estimator.signature.fourier import evaluate_series
from gait_phase_estimator.signature.result import Signature
from gait_phase_estimator.signature.tuning import GRID_POINTS, cycles_between

_CYCLE = np.arange(GRID_POINTS) / GRID_POINTS
_MAX_CYCLES_DRAWN = 120
_BEFORE, _AFTER = "#d55e00", "#0072b2"  # distinct to colour-blind readers too
_NORM_LABEL = "band-passed norm (m/s²)"
_DPI = 90


def draw_signatures(path: Path, name: str, mains: Mapping[str, tuple[SteadyBout, Signature]]) -> None:
    """A row for each sensor's longest bout: cycles before and after tuning, the signature, and the durations."""
    figure = Figure(figsize=(15, 0.4 + 3.4 * max(1, len(mains))), layout="constrained")
    if not mains:
        figure.text(0.5, 0.5, f"{name}: no steady gait", ha="center", size="x-large", parse_math=False)
    else:
        rows = figure.subfigures(len(mains), 1, squeeze=False)[:, 0]
        for row, (sensor, (bout, signature)) in zip(rows, mains.items(), strict=True):
            row.suptitle(
                f"{name}, {sensor}: {len(bout.tuned) - 1} strides from {signature.start_s:.1f} s; "
                f"gait mode {signature.gait_mode}, device mode {signature.device_mode}",
                weight="bold",
                parse_math=False,
            )
            before, after, mean, durations = row.subplots(1, 4)
            after.sharey(before)
            mean.sharey(before)
            _draw_cycles(before, cycles_between(bout.motion.norm, bout.initial), "Before tuning", _BEFORE)
            _draw_cycles(after, cycles_between(bout.motion.norm, bout.tuned), "After tuning", _AFTER)
            before.set_ylabel(_NORM_LABEL)
            _draw_series(mean, signature)
            _draw_durations(durations, signature)
    _save(figure, path)


def draw_comparison(path: Path, pairs: Sequence[Pair], names: tuple[str, str]) -> None:
    """A panel a pair, the second signature shifted onto the first."""
    figure = Figure(figsize=(6 * len(pairs), 4.2), layout="constrained")
    for axes, pair in zip(figure.subplots(1, len(pairs), squeeze=False)[0], pairs, strict=True):
        comparison = compare(pair.first, pair.second)
        _draw_mean(axes, pair.first, 0.0, f"{pair.first_sensor}, {names[0]}", _BEFORE)
        _draw_mean(axes, pair.second, comparison.shift, f"{pair.second_sensor}, {names[1]}", _AFTER)
        axes.set(title=f"Correlation {comparison.correlation:.2f}, with 95 % bands", ylabel=_NORM_LABEL)
        for text in axes.legend(fontsize="small").get_texts():
            text.set_parse_math(False)
    _save(figure, path)


def _save(figure: Figure, path: Path) -> None:
    with warnings.catch_warnings():
        # A name in a script that the font lacks is drawn as boxes, which needs no warning for each letter.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(path, dpi=_DPI)


def _draw_cycles(axes: Axes, cycles: Array, title: str, colour: str) -> None:
    drawn = cycles[:: -(-len(cycles) // _MAX_CYCLES_DRAWN)]
    axes.plot(_CYCLE, drawn.T, color=colour, linewidth=0.6, alpha=min(0.8, 0.1 + 6 / len(drawn)))
    axes.plot(_CYCLE, cycles.mean(axis=0), color="black", linewidth=1.6)
    title += f": variance {cycles.var(axis=0).mean():.3g} (m/s²)²"
    axes.set(title=title, xlabel="fraction of the stride", xlim=(0, 1))


def _draw_mean(axes: Axes, signature: Signature, shift: float, label: str, colour: str) -> None:
    mean, band = delayed(signature.signature_mps2, shift), delayed(signature.confidence_band_mps2, shift)
    axes.fill_between(_CYCLE, mean - band, mean + band, color=colour, alpha=0.3, linewidth=0)
    axes.plot(_CYCLE, mean, color=colour, label=label)
    axes.set(xlabel="fraction of the stride", xlim=(0, 1))


def _draw_series(axes: Axes, signature: Signature) -> None:
    _draw_mean(axes, signature, 0.0, "mean, with its 95 % band", _AFTER)
    series = evaluate_series(signature.fourier_a_mps2, signature.fourier_b_mps2, _CYCLE)
    axes.plot(_CYCLE, series, "k--", linewidth=1, label=f"Fourier series, K = {len(signature.fourier_a_mps2)}")
    axes.set_title("Signature")
    axes.legend(fontsize="small")


def _draw_durations(axes: Axes, signature: Signature) -> None:
    both = [np.diff(signature.initial_cycle_times_s), signature.cycle_durations_s]
    axes.hist(both, bins=15, color=[_BEFORE, _AFTER], label=["before", "after"])
    axes.set(title="Cycle durations", xlabel="s", ylabel="strides")
    axes.legend(fontsize="small")
