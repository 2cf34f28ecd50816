"""gait-phase train imu-net"""

from importlib.util import find_spec
from typing import Annotated

import typer

from gait_phase_common.errors import InputError
from gait_phase_tools.cli import train_options as shared


def command(
    recordings: shared.SourcesArgument,
    out: shared.ModelOption,
    rate: Annotated[str, typer.Option(help="ordinary, or 20hz for sensors slower than 28 Hz.")] = "ordinary",
    order: Annotated[str, typer.Option(help="spatial-first or temporal-first.")] = "spatial-first",
    widths: Annotated[str, typer.Option(help="imu-net, or u-net for eight times the channels.")] = "imu-net",
    updates: Annotated[int, typer.Option(min=20, help="Steps of the optimiser; about twenty run in a second.")] = 16000,
    seed: shared.SeedOption = 0,
) -> None:
    """The shoe's stance and swing network, as an ONNX file. Needs the `train` extra."""
    shared.require_torch()
    if not find_spec("onnx"):
        raise InputError("writing this model needs onnx: in the project's folder, pip install '.[train]'")
    from gait_phase_tools.training.imu_net import RATES, SPATIAL_FIRST, WIDTHS, train

    choices = (("rate", rate, list(RATES)), ("order", order, list(SPATIAL_FIRST)), ("widths", widths, list(WIDTHS)))
    for name, value, allowed in choices:
        if value not in allowed:
            raise InputError(f"--{name} is {value!r}; it must be {' or '.join(allowed)}")
    tracks = shared.read_tracks(recordings, "shoe", out)
    options = [f"--{name}={value}" for name, value, _ in choices]
    line = shared.command_line("imu-net", recordings, *options, f"--updates={updates}", f"--seed={seed}")
    record = shared.provenance(line, seed, tracks)
    train(tracks, out, seed, record, shared.progress, rate=rate, order=order, widths=widths, updates=updates)
    print(f"wrote {out}")
