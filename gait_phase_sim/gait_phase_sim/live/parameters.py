"""Settings of the simulated wearer's node."""

from dataclasses import dataclass

from gait_phase_common.parameters import Parameters, parameter
from gait_phase_common.vocabulary import SEGMENTS, SIDES
from gait_phase_sim.kinematic.scenario import Scenario, parse_bouts
from gait_phase_sim.physical.fitting import USUAL_MASS_KG
from gait_phase_sim.physical.plan import make_plan
from gait_phase_sim.physical.wearer import MASSES_KG, Wearer

NO_PROSTHESIS = "none"


@dataclass(frozen=True)
class WearerParameters(Parameters):
    bouts: str = parameter("stand:3,walk:40@1.0,stand:2", "What the wearer does, as in `gait-phase-sim --bouts`.")
    seed: int = parameter(0, "Chooses the person and the noise.", limits=(0, 2**31 - 1))
    loop: bool = parameter(True, "Repeat the bouts. Otherwise the node ends after them.")
    prosthesis: str = parameter(
        NO_PROSTHESIS,
        "The leg that the commands move. With none, a kinematic walker gives both legs and ignores all commands.",
        choices=(NO_PROSTHESIS, *SIDES),
    )
    mass_kg: float = parameter(USUAL_MASS_KG, "With the prosthesis.", unit="kg", limits=MASSES_KG)
    sensors: tuple[str, ...] = parameter(SEGMENTS, "The IMUs that are worn.", choices=SEGMENTS)
    device_sensors: bool = parameter(True, "Publish the prosthesis's joint angles and load.")

    def __post_init__(self) -> None:
        super().__post_init__()
        # Refused here, impossible bouts stop a launch before any node has started.
        if self.prosthesis == NO_PROSTHESIS:
            Scenario(parse_bouts(self.bouts))
        else:
            make_plan(parse_bouts(self.bouts), Wearer.draw(self.seed, self.mass_kg))
