"""gait-phase train cycle"""

from typing import Annotated

import typer

from gait_phase_common.errors import InputError
from gait_phase_common.vocabulary import SEGMENTS
from gait_phase_tools.cli import train_options as shared


def command(
    recordings: shared.SourcesArgument,
    out: shared.ModelOption,
    segment: Annotated[str, typer.Option(help="shoe or thigh.")] = "shoe",
    updates: Annotated[int, typer.Option(min=20, help="Steps of the optimiser; about ten run in a second.")] = 12000,
    seed: shared.SeedOption = 0,
) -> None:
    """A sensor's network for cycle, activity and confidence. Needs the `train` extra."""
    if segment not in SEGMENTS:
        raise InputError(f"--segment is {segment!r}; it must be shoe or thigh")
    shared.require_torch()
    from gait_phase_estimator.model_files import write_model
    from gait_phase_tools.training.cycle import fit_cycle_network

    tracks = shared.read_tracks(recordings, segment, out)
    arrays = fit_cycle_network(segment, tracks, seed, updates, shared.progress)
    line = shared.command_line("cycle", recordings, f"--segment={segment}", f"--updates={updates}", f"--seed={seed}")
    write_model(out, f"{segment}-cycle", shared.provenance(line, seed, tracks) | arrays)
    print(f"wrote {out}")
