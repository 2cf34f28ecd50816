"""gait-phase train cycle"""

from typing import Annotated

import typer

from gait_phase_common.errors import InputError
from gait_phase_common.vocabulary import SEGMENTS
from gait_phase_tools.cli import train_options as shared


def command(
    recordings: shared.SourcesArgument,
    out: shared.ModelOption,
    segment: Annotated[str, typer.Option(help=f"One of {', '.join(SEGMENTS)}.")] = "shoe",
    updates: Annotated[int, typer.Option(min=20, help="Steps of the optimiser; about ten run in a second.")] = 12000,
    seed: shared.SeedOption = 0,
    start_from: Annotated[
        str | None,
        typer.Option(metavar="SEGMENT", help="Begin with this segment's shipped network. It needs fewer updates."),
    ] = None,
) -> None:
    """A sensor's network for cycle, contact, activity and confidence. Needs the `train` extra."""
    for option, name in (("--segment", segment), ("--start-from", start_from)):
        if name is not None and name not in SEGMENTS:
            raise InputError(f"{option} is {name!r}; it must be one of {', '.join(SEGMENTS)}")
    shared.require_torch()
    from gait_phase_estimator.model_files import write_model
    from gait_phase_estimator.sensor.network import CycleModel
    from gait_phase_tools.training.cycle import fit_cycle_network

    tracks = shared.read_tracks(recordings, segment, out)
    start = CycleModel.load(start_from) if start_from else None
    arrays = fit_cycle_network(segment, tracks, seed, updates, shared.progress, start)
    options = [f"--segment={segment}", f"--updates={updates}", f"--seed={seed}"]
    line = shared.command_line("cycle", recordings, *options, *[f"--start-from={start_from}"] * bool(start))
    write_model(out, f"{segment}-cycle", shared.provenance(line, seed, tracks) | arrays)
    print(f"wrote {out}")
