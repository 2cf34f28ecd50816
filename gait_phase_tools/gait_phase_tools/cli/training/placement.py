"""gait-phase train placement"""

from typing import Annotated

import typer

from gait_phase_common.vocabulary import SEGMENTS
from gait_phase_tools.cli import train_options as shared


def command(
    recordings: shared.SourcesArgument,
    out: shared.ModelOption,
    clips: Annotated[int, typer.Option(min=50, help="Of each segment; about a hundred are drawn in a second.")] = 6000,
    seed: shared.SeedOption = 0,
) -> None:
    """The shipped classifier that names a sensor on the wrong segment. It needs recordings of every segment."""
    from gait_phase_estimator.model_files import write_model
    from gait_phase_estimator.sensor.placement import KIND
    from gait_phase_tools.training.placement import draw_moments, fit_placement

    tracks = {segment: shared.read_tracks(recordings, segment, out) for segment in SEGMENTS}
    layers = fit_placement(draw_moments(tracks, clips, seed, shared.progress), seed)
    line = shared.command_line(KIND, recordings, f"--clips={clips}", f"--seed={seed}")
    record = shared.provenance(line, seed, [track for own in tracks.values() for track in own])
    write_model(out, KIND, record | {"segments": SEGMENTS} | layers)
    print(f"wrote {out}")
