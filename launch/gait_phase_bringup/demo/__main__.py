"""Run as `python -m gait_phase_bringup.demo RECORDING`, with the recording of scripts/fetch_demo_recording.py."""

import argparse
import os
import sys
from pathlib import Path

from rich.console import Console
from rich.text import Text

from gait_phase_bringup.demo import scores
from gait_phase_common.cli import run_command
from gait_phase_common.errors import InputError
from gait_phase_common.ros.check import require_ros
from gait_phase_recordings import events_path, open_recording, read_events, write_events, write_recording
from gait_phase_sim import Scenario, parse_bouts, simulate

_THIGH_BOUTS = "stand:1,walk:7@0.9,walk:6@1.5,stand:2"
_PROSTHESIS_BOUTS = "stand:2,walk:10@1.0,stand:2"
_INTERRUPTED = 130


def _announce(console: Console, title: str, text: str) -> None:
    console.print(Text.assemble("\n", (title, "bold"), "\n", text))


def _walk_on_a_prosthesis(console: Console, folder: Path) -> None:
    from gait_phase_sim.cli import simulate as run_wearer

    _announce(
        console,
        "4. A SIMULATED wearer on a prosthesis",
        "Its weight passes through a knee and an ankle that only our commands move, and the estimator reads the motion "
        "that they cause. `gait-phase-run sim` runs it live.",
    )
    run_wearer(folder, bouts=_PROSTHESIS_BOUTS)


def _run() -> None:
    parser = argparse.ArgumentParser(prog="python -m gait_phase_bringup.demo", description=__doc__)
    parser.add_argument("recording", type=Path, help="gaitmap's walk, with its events beside it")
    parser.add_argument("--out", type=Path, default=Path("build/demo"), help="the folder for the figure")
    parser.add_argument("--rate", type=float, default=1.0, help="speed as a multiple of real time")
    options = parser.parse_args()
    shoes, reference = open_recording(options.recording).load(), read_events(options.recording)
    if not reference:
        raise InputError(f"{events_path(options.recording)}: is missing or empty; the score needs these events")
    # On this computer only, and in a domain that changes from run to run, to keep clear of rigs and other demos.
    os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
    os.environ["ROS_DOMAIN_ID"] = str(1 + os.getpid() % 100)
    require_ros()
    from gait_phase_bringup.demo.playing import play

    console = Console()
    _announce(
        console,
        "1. A real walk, 20 m and back, from an IMU on each shoe (gaitmap; MaD Lab, FAU Erlangen)",
        "replay -> leg estimators -> bridges, over DDS. The output is drop-foot stimulation, simulated: no hardware is "
        "driven. The estimator is not told how the sensors are mounted.",
    )
    walk = play(options.recording, console, options.out / "walk.log", options.rate, mode="fes")

    _announce(
        console,
        "2. A SIMULATED walker, from thigh IMUs alone",
        "The real recording has no thigh sensor. This walker goes at 0.9 m/s, then 1.5 m/s, and stops; the second "
        "strip is the thigh's phase variable.",
    )
    walker = simulate(Scenario(parse_bouts(_THIGH_BOUTS)), 0)
    thighs = options.out / "simulated_thighs.csv"
    write_recording(thighs, {name: series for name, series in walker.sensors.items() if name.endswith("thigh")})
    write_events(thighs, walker.events)
    simulated = play(thighs, console, options.out / "simulated_thighs.log", options.rate)

    from gait_phase_bringup.demo.figure import write_figure

    score = scores.score_legs(walk, reference)
    write_figure(options.out / "demo.png", shoes, reference, walk, score, walker, simulated)
    _announce(console, "3. What the nodes published for the real walk, against motion capture", "")
    console.print(scores.event_table(score))
    for line in scores.other_figures(score, walk, reference):
        console.print(line, highlight=False)
    console.print(Text.assemble("\nFigure: ", (str(options.out / "demo.png"), "bold")), soft_wrap=True)
    _walk_on_a_prosthesis(console, options.out / "prosthesis")


if __name__ == "__main__":
    try:
        run_command(_run)
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)
