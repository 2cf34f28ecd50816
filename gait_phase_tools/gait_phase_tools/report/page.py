"""Filling the templates. Everything that goes into them is escaped."""

from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from gait_phase_tools.evaluation.assessment import Assessment
from gait_phase_tools.evaluation.document import Entry
from gait_phase_tools.report import charts, wording
from gait_phase_tools.report.commands import pack_trial
from gait_phase_tools.report.signals import pack_signals
from gait_phase_tools.report.worst_strides import worst_strides
from gait_phase_tools.trial.review import Trial
from gait_phase_tools.wearer.scorecard import ROWS


@cache
def _templates() -> Environment:
    templates = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.globals |= {"wording": wording, "scorecard_rows": ROWS}
    templates.filters |= {"number": wording.number, "words": lambda name: name.replace("_", " ")}
    return templates


def render_recording(name: str, found: Assessment, entry: Entry, trial: Trial | None = None) -> str:
    """One recording's part of the page."""
    origin_s = found.origin_s
    template = _templates().get_template("recording.html")
    return template.render(
        name=name,
        recording=entry.summary,
        origin_s=origin_s,
        signals=pack_signals(found, origin_s) | (pack_trial(trial, origin_s) if trial else {}),
        portraits=list(charts.portraits(found)),
        cycle_errors=list(charts.cycle_errors(found)),
        timing_errors=list(charts.timing_errors(entry.figures)),
        stride_charts=[
            chart
            for each in ("speed_mps", "length_m", "stride_time_s")
            for chart in charts.over_time(found, each, origin_s)
        ],
        worst=worst_strides(found),
    )


def render_page(document: Mapping[str, Any], sections: Sequence[str]) -> str:
    """`sections` come from `render_recording`, in the order of the document's recordings."""
    return _templates().get_template("page.html").render(document=document, sections=sections)
