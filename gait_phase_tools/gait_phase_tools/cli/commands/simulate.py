"""`gait-phase simulate`."""

from pathlib import Path
from typing import Annotated

import typer

_BOUTS_HELP = (
    "What the person does, in order: KIND:SECONDS. These step, and take @SPEED in m/s: walk, run, pivot, sidestep, "
    "stairs_up, stairs_down, and ramp_up and ramp_down, which also take /DEGREES. The others are stand, pause "
    "(mid-stride), sit, tap, swing, shift and handle; a fidget may be prefixed, as in seated-left-tap:5."
)


def command(
    out: Annotated[Path, typer.Option(help="The recording to write. NAME.events.csv is written beside it.")],
    seed: Annotated[int, typer.Option(help="Chooses the person and the noise.")] = 0,
    bouts: Annotated[str, typer.Option(help=_BOUTS_HELP)] = "stand:3,walk:24@1.3,stand:3",
    rate_hz: Annotated[float, typer.Option(help="Sampling rate, from 15 to 1000.")] = 100.0,
    style: Annotated[str, typer.Option(help="normal, shuffling, flat-footed, drop-foot or toe-walking.")] = "normal",
    affected_side: Annotated[str, typer.Option(help="The foot with that style: both, left or right.")] = "both",
    gyro_noise: Annotated[float, typer.Option(help="Standard deviation, rad/s.")] = 0.005,
    accel_noise: Annotated[float, typer.Option(help="Standard deviation, m/s².")] = 0.04,
    gyro_bias: Annotated[float, typer.Option(help="Standard deviation between sensors, rad/s.")] = 0.003,
    accel_bias: Annotated[float, typer.Option(help="Standard deviation between sensors, m/s².")] = 0.02,
    ringing: Annotated[float, typer.Option(help="Shaking after each impact: 0 is none, 1 is usual.")] = 1.0,
    softness: Annotated[float, typer.Option(help="Of the shoe sensor's mount, 0 to 1: a soft one rebounds.")] = 0.0,
    shoe_place: Annotated[str, typer.Option(help="Where the shoe's sensor sits: instep, heel or toe.")] = "instep",
) -> None:
    """Write a simulated recording of both shoes, shanks and thighs, with its exact events and modes."""
    from rich.console import Console

    from gait_phase_recordings import write_events, write_recording
    from gait_phase_sim import Scenario, parse_bouts, simulate

    scenario = Scenario(
        parse_bouts(bouts),
        rate_hz=rate_hz,
        style=style,
        affected_side=affected_side,
        gyro_noise_rad_per_s=gyro_noise,
        accel_noise_mps2=accel_noise,
        gyro_bias_rad_per_s=gyro_bias,
        accel_bias_mps2=accel_bias,
        ringing=ringing,
        softness=softness,
        shoe_place=shoe_place,
    )
    with Console(stderr=True).status("Simulating"):
        simulation = simulate(scenario, seed)
        write_recording(out, simulation.sensors, modes=simulation.modes())
        write_events(out, simulation.events)
    print(f"{out}: {scenario.duration_s:g} s simulated at {rate_hz:g} Hz, with {len(simulation.events)} events")
