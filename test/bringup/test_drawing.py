import io
import math

import pytest
from rich.console import Console

from gait_phase_bringup.hearing import WARN, Diagnosis
from gait_phase_bringup.monitor.drawing import draw
from gait_phase_bringup.monitor.screen import screen
from gait_phase_bringup.monitor.view import RigView, SensorView
from gait_phase_estimator import Activity, GaitState, Phase


@pytest.fixture
def view():
    view = RigView("/")
    leg = view.legs["left"]
    leg.sensors["thigh"] = SensorView(True, 100.0, True, "xyz stated", Diagnosis(WARN, "[bold]m/s² \x1b[2J"))
    leg.state = GaitState(0.0, Activity.WALKING, Phase.SWING, math.nan, 0.75, 1.0, 0.9, math.inf)
    leg.mode, leg.output = "fes", math.nan
    leg.remember()
    return view


@pytest.mark.parametrize("width", [10, 80, 300])
def test_a_panel_fits_any_terminal_and_keeps_a_nodes_text_as_text(view, width):
    console = Console(file=io.StringIO(), width=width, color_system=None)
    console.print(draw(view, width))
    text = console.file.getvalue()
    assert max(map(len, text.splitlines())) <= width and "\x1b" not in text
    if width >= 80:
        assert all(word in text for word in ("left leg", "MOVING", "[bold]m/s²", "75%", "has it stopped?"))
        assert "right leg" not in text


@pytest.mark.parametrize(("encoding", "terminal"), [("utf-8", False), ("ascii", False), ("ascii", True)])
def test_where_it_cannot_draw_it_writes_a_line_a_leg(view, encoding, terminal):
    file = io.TextIOWrapper(io.BytesIO(), encoding)
    with screen(Console(file=file, force_terminal=terminal)) as show:
        show(view)
    [line] = file.buffer.getvalue().decode().splitlines()
    assert "left | thigh: 100 Hz MOVING" in line and "walking swing cycle 75%" in line and "\x1b" not in line
