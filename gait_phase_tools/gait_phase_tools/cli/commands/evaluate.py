"""gait-phase evaluate"""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gait_phase_common.errors import InputError
from gait_phase_common.files import atomic_path
from gait_phase_estimator.shoe.detectors import DETECTORS
from gait_phase_tools.cli import leg_options as leg
from gait_phase_tools.cli.batch import Job, JobsOption, Outcome, RecordingsArgument, run_each
from gait_phase_tools.cli.read_options import with_read_options

if TYPE_CHECKING:
    from gait_phase_recordings import ReadOptions

_UNMET_STATUS = 3
_REQUIRE_HELP = (
    f"End with status {_UNMET_STATUS} unless a pooled figure keeps its limit, as in 'events.heel_strike.f1>=0.95' or "
    "'cycle.rmse_percent<=4'. Repeat it for each."
)
_SHIFT_HELP = "Added to the events files' times. A recorded replay knows its own shift."
_PARAMS_HELP = "The nodes' parameter file; the options override it. With a mode, also shows what would be commanded."
_DETECTOR_HELP = f"Of the shoe: {', '.join(DETECTORS)}. By default rsvm. Repeat it to see several side by side."


@with_read_options
def command(
    recordings: RecordingsArgument,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Gets report.html and metrics.json.")],
    require: Annotated[list[str] | None, typer.Option(metavar="LIMIT", help=_REQUIRE_HELP)] = None,
    shift_events: Annotated[float | None, typer.Option(metavar="SECONDS", help=_SHIFT_HELP)] = None,
    jobs: JobsOption = 1,
    detector: Annotated[list[str] | None, typer.Option(help=_DETECTOR_HELP, rich_help_panel="Estimator")] = None,
    model: leg.DetectorModelOption = None,
    mounting: leg.MountingOption = None,
    calibration: leg.CalibrationOption = None,
    use_orientation: leg.UseOrientationOption = False,
    params: Annotated[Path | None, typer.Option(help=_PARAMS_HELP, rich_help_panel="Estimator")] = None,
    *,
    options: "ReadOptions",
) -> None:
    """Score recordings, or bags of the gait topics, against NAME.events.csv or offline labels, and write a report."""
    from gait_phase_tools.evaluation.assessment import assess
    from gait_phase_tools.evaluation.document import Entry, make_document, make_entry, to_json
    from gait_phase_tools.evaluation.requirements import Requirement
    from gait_phase_tools.report.page import render_page, render_recording
    from gait_phase_tools.report.wording import one_line, verdict
    from gait_phase_tools.trial.rehearsed import Rehearsals, read_bridges
    from gait_phase_tools.trial.review import review

    requirements = [Requirement.parse(text) for text in require or ()]
    if not math.isfinite(shift_events or 0.0):
        raise InputError(f"--shift-events is {shift_events}; it must be a number of seconds")
    if model and len(set(detector or ())) > 1:
        raise InputError("--model belongs to one detector; give --detector once")
    detectors = {}
    for name in detector or [None]:  # type: ignore[list-item]
        by_side = leg.leg_parameters(name, model, mounting, calibration, use_orientation, params)
        detectors["+".join(dict.fromkeys(each.detector for each in by_side.values()))] = by_side
    bridges = read_bridges(params) if params else {}
    if out.exists() and not out.is_dir():
        raise InputError(f"{out}: is a file; --out names a folder")

    def evaluate(job: Job) -> Outcome[tuple[Entry, str]]:
        rehearsals = Rehearsals(bridges)
        listener = rehearsals.hear if bridges else None
        assessment = assess(job.path, options, detectors, shift_events, job.on_progress, listener)
        trial = review(assessment, rehearsals)
        entry = make_entry(assessment, trial.summary)
        section = render_recording(job.name, assessment, entry, trial)
        return Outcome((entry, section), f"{job.path}: {one_line(entry.summary)}", assessment.warnings)

    results, errors = run_each(evaluate, recordings, jobs)
    if not results:
        raise typer.Exit(1)
    entries = {name: entry for name, (entry, _) in results.items()}
    document = make_document(entries, errors, requirements)
    inputs = [*recordings, *filter(None, [params]), *(file for entry in entries.values() for file in entry.files)]
    with atomic_path(out / "metrics.json", inputs) as metrics, atomic_path(out / "report.html", inputs) as report:
        metrics.write_text(to_json(document), encoding="utf-8")
        page = render_page(document, [section for _, section in results.values()])
        report.write_text(page, encoding="utf-8", errors="replace")
    print(f"wrote {out / 'report.html'} and metrics.json")
    unmet = [check for check in document["requirements"] if not check["met"]]
    for check in unmet:
        typer.echo(f"not met: {verdict(check)}", err=True)
    if errors or unmet:
        raise typer.Exit(1 if errors else _UNMET_STATUS)
