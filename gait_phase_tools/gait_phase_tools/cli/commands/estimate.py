"""gait-phase estimate"""

from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gait_phase_tools.cli import leg_options as leg
from gait_phase_tools.cli.batch import Job, JobsOption, Outcome, RecordingsArgument, run_each
from gait_phase_tools.cli.read_options import with_read_options

if TYPE_CHECKING:
    from gait_phase_recordings import ReadOptions


@with_read_options
def command(
    recordings: RecordingsArgument,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Gets NAME/state.csv, events.csv and strides.csv.")],
    bag: Annotated[bool, typer.Option("--bag", help="Also write the IMU and gait topics to NAME/bag.")] = False,
    jobs: JobsOption = 1,
    detector: leg.DetectorOption = None,
    model: leg.DetectorModelOption = None,
    mounting: leg.MountingOption = None,
    calibration: leg.CalibrationOption = None,
    use_orientation: leg.UseOrientationOption = False,
    params: leg.ParamsOption = None,
    *,
    options: "ReadOptions",
) -> None:
    """Estimate phase, cycle, events, strides and speed, sample by sample as the nodes would."""
    from gait_phase_recordings import open_recording
    from gait_phase_tools.result_bag import write_result_bag
    from gait_phase_tools.result_files import write_results
    from gait_phase_tools.results import RecordingRun

    parameters = leg.leg_parameters(detector, model, mounting, calibration, use_orientation, params)

    def estimate(job: Job) -> Outcome[None]:
        run = RecordingRun(open_recording(job.path, options), parameters)
        inputs = [*recordings, *run.recording.files]
        with ExitStack() as outputs:
            writer = outputs.enter_context(write_results(out / job.name, inputs))
            topics = outputs.enter_context(write_result_bag(out / job.name / "bag", inputs)) if bag else None
            if topics:
                run.recording.on_sample = topics.write_sample
            for side, update in run.updates(job.on_progress):
                writer.write(side, update)
                if topics:
                    topics.write(side, update)
        if not bag and (out / job.name / "bag").exists():
            run.warnings.append(f"{out / job.name / 'bag'} is from an earlier run; --bag renews it")
        strides = " and ".join(f"{writer.strides[side]} {side}" for side in run.legs)
        return Outcome(None, f"{out / job.name}: {strides} strides in {job.path}", run.warnings)

    _, errors = run_each(estimate, recordings, jobs)
    if errors:
        raise typer.Exit(1)
