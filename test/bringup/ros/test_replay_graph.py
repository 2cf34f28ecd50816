import csv
import io
import subprocess

import numpy as np
import pytest
from diagnostic_msgs.msg import DiagnosticArray
from rich.console import Console
from rosgraph_msgs.msg import Clock

from gait_phase_bringup.demo.playing import play
from gait_phase_msgs.msg import StimulationCommand
from gait_phase_recordings import recording_name
from support.shared import shared_path
from support.terminal import PseudoTerminal

RUNNER = "gait_phase_bringup.runner"


@pytest.mark.parametrize("source", ["simulated", "real"])
def test_the_nodes_and_estimate_give_the_same_events(source, write_walk, tmp_path):
    real = source == "real"
    path = (
        shared_path("data/gaitmap/2x20m.csv.gz") if real else write_walk("stand:1,walk:9", ["left_shoe", "right_thigh"])
    )
    estimate = ["gait-phase", "estimate", path, "--out", tmp_path]
    subprocess.run(estimate, check=True)
    with (tmp_path / recording_name(path) / "events.csv").open() as file:
        rows = list(csv.DictReader(file))
    for side, leg in play(path, Console(file=io.StringIO()), tmp_path / "log", rate=8).items():
        wanted = [row for row in rows if row["side"] == side]
        assert len(wanted) > 12
        assert [event.event.word for event in leg.events] == [row["event"] for row in wanted]
        times_s = [(float(row["time_s"]), float(row["detected_s"])) for row in wanted]
        np.testing.assert_allclose([event[:2] for event in leg.events], times_s, rtol=0, atol=1e-5)


def test_a_fast_replay_keeps_the_clock_slow_the_timers_running_and_the_hardware_off(
    graph, write_walk, write_rig, tmp_path
):
    walk = write_walk("stand:1,walk:10", ["left_shoe", "left_thigh"])
    ticks = graph.record(Clock, "/clock")
    commands = graph.record(StimulationCommand, "/replay/left/command/stimulation")
    diagnostics = graph.record(DiagnosticArray, "/diagnostics")

    def reported(key):
        return [item.value for array in diagnostics for one in array.status for item in one.values if item.key == key]

    with PseudoTerminal(tmp_path / "stimulator") as stimulator:
        rig = write_rig({"/left/bridge": {"mode": "fes", "autostart": True, "rehastim2.port": stimulator.path}})
        runner = graph.start(RUNNER, "replay", f"recording:={walk}", "rate:=10", "loop:=true", rig)
        # Were the port still set, autostart would be refused.
        graph.spin_until(lambda: "True" in reported("active") and reported("median_latency_ms"))
        assert not stimulator.read()
    ticks.clear()
    commands.clear()
    graph.spin_until(lambda: len(commands) >= 300 and ticks)
    # The bridge's timer runs at 100 Hz: the clock is no faster, and a flood of samples does not starve it.
    assert len(commands) / len(ticks) > 0.6
    assert "rehastim2.port is off" in runner.log()
    assert float(reported("median_latency_ms")[-1]) > 0


def test_the_demo_ends_with_a_score_and_a_figure(graph, write_walk, tmp_path):
    walk = write_walk("stand:1,walk:10,stand:1", ["left_shoe", "right_shoe"])
    demo = graph.start("gait_phase_bringup.demo", walk, "--out", "out", "--rate", 5)
    assert demo.wait(180) == 0, demo.log()
    assert all(text in demo.log() for text in ("left | shoe:", "SIMULATED", "right | thigh:", "heel strike", "Cycle:"))
    assert "\x1b" not in demo.log() and "nan" not in demo.log()
    assert (tmp_path / "out" / "demo.png").read_bytes().startswith(b"\x89PNG")


def test_a_node_that_refuses_its_parameters_ends_the_runner_with_one_line(graph, write_rig):
    runner = graph.start(RUNNER, "live", write_rig({"/right/leg_estimator": {"calibration": "gone.json"}}))
    assert runner.wait(60) == 1
    assert runner.log().startswith("error: right/leg_estimator: gone.json") and runner.log().count("\n") == 1
