"""`gait-phase signature`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gait_phase_tools.cli.batch import Job, JobsOption, Outcome, run_each
from gait_phase_tools.cli.read_options import with_read_options

if TYPE_CHECKING:
    from gait_phase_recordings import ReadOptions


@with_read_options
def command(
    recordings: Annotated[list[Path], typer.Argument(help="CSV files or ROS 2 bags with an accelerometer.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="Gets NAME/signature.json and NAME/signature.png.")],
    sensor: Annotated[str | None, typer.Option(help="Use this sensor alone, such as left_shoe.")] = None,
    thresholds: Annotated[str, typer.Option(help="Peak and valley thresholds: adaptive or paper.")] = "adaptive",
    bounds: Annotated[str, typer.Option(help="Limits of a cycle: adaptive, or paper (0.5 to 1.4 s).")] = "adaptive",
    criterion: Annotated[str, typer.Option(help="What chooses the Fourier order: aic or bic.")] = "bic",
    min_cycles: Annotated[int, typer.Option(help="Leave out bouts of fewer strides.")] = 3,
    max_turn_deg: Annotated[float, typer.Option(help="A sharper turn in two strides ends a bout.")] = 110.0,
    model: Annotated[Path | None, typer.Option(help="A model from `gait-phase train signature`.")] = None,
    jobs: JobsOption = 1,
    *,
    options: "ReadOptions",
) -> None:
    """Find each bout's strides and mean stride, and tell walking from running and where the sensor was carried."""
    from gait_phase_estimator.signature import Classifier, SignatureParameters
    from gait_phase_recordings import open_recording
    from gait_phase_tools.signature.report import write_report

    parameters = SignatureParameters(
        thresholds=thresholds, bounds=bounds, criterion=criterion, min_cycles=min_cycles, max_turn_deg=max_turn_deg
    )
    classifier = Classifier.load(model)

    def find(job: Job) -> Outcome[None]:
        recording = open_recording(job.path, options)
        summary, warnings = write_report(recording, out / job.name, parameters, classifier, sensor)
        return Outcome(None, f"{out / job.name}: {summary}", warnings)

    _, errors = run_each(find, recordings, jobs)
    if errors:
        raise typer.Exit(1)
