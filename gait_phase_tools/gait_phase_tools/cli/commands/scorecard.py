"""gait-phase scorecard"""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gait_phase_common.errors import InputError
from gait_phase_common.files import write_text
from gait_phase_tools.cli import leg_options as leg
from gait_phase_tools.cli.batch import Job, JobsOption, Outcome, RecordingsArgument, run_each
from gait_phase_tools.cli.read_options import with_read_options

if TYPE_CHECKING:
    from gait_phase_recordings import ReadOptions

_FORMAT_VERSION = 1


@with_read_options
def command(
    recordings: RecordingsArgument,
    params: Annotated[Path, typer.Option(help="The parameter file of the bridge, and if you like of the estimator.")],
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Also write the figures as JSON.")] = None,
    jobs: JobsOption = 1,
    mounting: leg.MountingOption = None,
    calibration: leg.CalibrationOption = None,
    *,
    options: "ReadOptions",
) -> None:
    """The share of the wearer's steps that a parameter file would have served, pooled over recordings."""
    from exo_controller_bridge.offline.replay import read_settings
    from gait_phase_recordings import events_path, open_recording
    from gait_phase_tools.results import RecordingRun
    from gait_phase_tools.wearer.rehearsing import rehearse
    from gait_phase_tools.wearer.scorecard import ROWS, Scorecard

    parameters = leg.leg_parameters(mountings=mounting, calibration=calibration, params=params)

    def play(job: Job) -> Outcome[tuple[Scorecard, list[Path]]]:
        run = RecordingRun(open_recording(job.path, options), parameters)
        cards = rehearse(run, read_settings(params, run.legs), job.on_progress)
        told = ", ".join(f"{side} steps from {reference}" for side, (_, reference) in cards.items())
        pooled = sum((card for card, _ in cards.values()), Scorecard())
        return Outcome((pooled, [*run.recording.files, events_path(job.path)]), f"{job.path}: {told}", run.warnings)

    results, errors = run_each(play, recordings, jobs)
    rows = sum((card for card, _ in results.values()), Scorecard()).summary()
    if results and not rows:
        raise InputError(
            f"{params}: nothing could be scored; that takes a stimulator, an ankle torque or a prosthetic knee, and "
            "steps from an events file, a shank or a shoe"
        )
    for name, row in rows.items():
        wanted = f"{'at most' if ROWS[name].is_fault else 'at least'} {row['wanted_percent']:g} %"
        missed = "" if row["met"] else "  NOT MET"
        print(f"{ROWS[name].words:56} {row['percent']:5.1f} % of {row['of']:<6} wanted {wanted}{missed}")
    if out and rows:
        inputs = [params, *recordings, *(file for _, files in results.values() for file in files)]
        write_text(out, json.dumps({"format_version": _FORMAT_VERSION, "rows": rows}, indent=2) + "\n", inputs)
    if errors:
        raise typer.Exit(1)
