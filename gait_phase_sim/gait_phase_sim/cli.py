"""The command `gait-phase-sim`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from gait_phase_common.cli import run_command
from gait_phase_common.errors import InputError
from gait_phase_common.vocabulary import SEGMENTS, SIDES

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)

_BOUTS_HELP = (
    "What the wearer does, in order, as KIND:SECONDS: stand, sit, walk, ramp_up and ramp_down. The last three take "
    "@SPEED in m/s, and ramps also /DEGREES, as in ramp_up:10@0.9/8."
)
_FAULT_HELP = "lost-shoe, lost-shank, lost-thigh, gap (0.3 s), delay (50 ms), stop or trip, as in gap@12.4. Repeatable."


def _settings(params: Path | None) -> tuple[str, dict[str, Any], dict[str, Any]]:
    """The first leg that has a mode, with the parameters of its bridge and its estimator."""
    from exo_controller_bridge.settings import values_for_leg
    from gait_phase_common.parameter_files import read_parameter_file
    from gait_phase_estimator.parameters import LEG_NODE_NAME

    if params is None:
        return SIDES[0], {"mode": "prosthesis"}, {}
    file = read_parameter_file(params)
    for side in SIDES:
        if bridge := values_for_leg(file, side):
            return side, bridge, file.values_for(f"/{side}/{LEG_NODE_NAME}")
    raise InputError(f"{params}: sets no 'mode' for a bridge")


@app.command()
def simulate(
    out: Annotated[Path, typer.Option(help="The folder for summary.json, recording.csv and strip.png.")],
    params: Annotated[
        Path | None, typer.Option(help="A parameter file with a prosthesis mode. By default the mode prosthesis.")
    ] = None,
    bouts: Annotated[str, typer.Option(help=_BOUTS_HELP)] = "stand:5,walk:20@1.0,stand:5",
    seed: Annotated[int, typer.Option(help="Chooses the wearer's height and habits, and the noise.")] = 0,
    mass_kg: Annotated[float | None, typer.Option(min=1, help="By default the mode's body_mass_kg, or 75.")] = None,
    height_m: Annotated[float | None, typer.Option(help="By default one that suits the mass.")] = None,
    sensors: Annotated[str, typer.Option(help="The IMUs that are worn.")] = ",".join(SEGMENTS),
    device_sensors: Annotated[bool, typer.Option(help="Give the bridge the joint angles and the load too.")] = False,
    fault: Annotated[list[str] | None, typer.Option(metavar="KIND@SECONDS", help=_FAULT_HELP)] = None,
) -> None:
    """Try a prosthesis mode on a simulated wearer, through the real estimator and supervisor. It needs no ROS."""
    from rich.console import Console

    from gait_phase_sim.kinematic.scenario import parse_bouts
    from gait_phase_sim.physical.faults import parse_fault
    from gait_phase_sim.physical.files import STRIP, write_outcome
    from gait_phase_sim.physical.fitting import agree_on_mass
    from gait_phase_sim.physical.trial import Trial, run_trial
    from gait_phase_sim.physical.wearer import Wearer

    side, bridge, estimator = _settings(params)
    bridge, mass_kg = agree_on_mass(bridge, mass_kg)
    worn, faults = [word.strip() for word in sensors.split(",")], [parse_fault(text) for text in fault or ()]
    wearer = Wearer.draw(seed, mass_kg, height_m)
    trial = Trial(wearer, parse_bouts(bouts), bridge, estimator, side, worn, device_sensors, faults)
    with Console(stderr=True).status("Simulating"):
        result = write_outcome(out, run_trial(trial), [params] if params else [])
    print(
        f"Simulated {result['duration_s']:g} s. Strides: {result['strides']}, buckles: {result['buckles']}, "
        f"toe stubs: {result['toe_stubs']}. See {out / STRIP}"
    )


def main() -> None:
    run_command(app)


if __name__ == "__main__":
    main()
