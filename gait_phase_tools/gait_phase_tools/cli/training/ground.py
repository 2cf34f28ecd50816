"""gait-phase train ground"""

from typing import Annotated

import typer

from gait_phase_common.vocabulary import SEGMENTS
from gait_phase_tools.cli import train_options as shared


def command(
    recordings: shared.SourcesArgument,
    out: shared.ModelOption,
    segment: Annotated[str, typer.Option(help=f"One of {', '.join(SEGMENTS)}.")] = "shoe",
    clips: Annotated[int, typer.Option(min=50, help="About thirty are made in a second.")] = 8000,
    seed: shared.SeedOption = 0,
) -> None:
    """A shipped classifier that tells stairs and ramps from the level. The simulator gives most of its steps."""
    from gait_phase_estimator.model_files import write_model
    from gait_phase_estimator.segments import describe
    from gait_phase_tools.training.ground import fit_ground

    tracks = shared.read_tracks(recordings, describe(segment).name, out)
    layers = fit_ground(segment, tracks, clips, seed, shared.progress)
    line = shared.command_line("ground", recordings, f"--segment={segment}", f"--clips={clips}", f"--seed={seed}")
    write_model(out, f"{segment}-ground", shared.provenance(line, seed, tracks) | layers)
    print(f"wrote {out}")
