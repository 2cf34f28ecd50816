"""Running `gait-phase` in the test's own process, and short simulated walks to give it."""

import contextlib
import functools
import io
import json
from typing import NamedTuple

import pytest

from gait_phase_common.cli import run_command
from gait_phase_recordings import write_events, write_recording
from gait_phase_sim import Scenario, parse_bouts, simulate
from gait_phase_tools.cli.main import make_app


class Ended(NamedTuple):
    status: int
    out: str
    err: str


def gait_phase(*arguments):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err), pytest.raises(SystemExit) as ended:
        run_command(lambda: make_app()([str(argument) for argument in arguments]))
    return Ended(ended.value.code, out.getvalue(), err.getvalue())


@functools.cache
def short_walk(seed=0):
    return simulate(Scenario(parse_bouts("stand:1.5,walk:11,stand:1")), seed)


def write_walk(path, sensors=("left_shoe",), events=False, seed=0):
    walk = short_walk(seed)
    write_recording(path, {name: walk.sensors[name] for name in sensors})
    if events:
        write_events(path, [event for event in walk.events if any(name.startswith(event.side) for name in sensors)])
    return path


def read_metrics(folder):
    return json.loads((folder / "metrics.json").read_text(), parse_constant=lambda word: pytest.fail(f"holds {word}"))
