"""The two wearers that the node can be. Each gives one sample of every sensor at a time, and can start again."""

from collections.abc import Iterator, Mapping

from gait_phase_common.samples import ImuSample
from gait_phase_common.vocabulary import SIDES
from gait_phase_sim.kinematic.scenario import Scenario, parse_bouts
from gait_phase_sim.kinematic.walker import simulate
from gait_phase_sim.live.parameters import WearerParameters
from gait_phase_sim.physical import judging
from gait_phase_sim.physical.plan import make_plan
from gait_phase_sim.physical.rig import RATE_HZ, Impedance, Readings, Rig
from gait_phase_sim.physical.wearer import Wearer

Samples = tuple[dict[str, ImuSample], Readings | None]  # by sensor, as in left_shoe; and the device's own


class Walker:
    def __init__(self, settings: WearerParameters) -> None:
        self.sensors = [f"{side}_{segment}" for side in SIDES for segment in settings.sensors]
        self._series = simulate(Scenario(parse_bouts(settings.bouts), RATE_HZ), settings.seed).sensors

    def perform(self) -> Iterator[Samples]:
        for samples in zip(*(self._series[sensor].samples() for sensor in self.sensors), strict=True):
            yield dict(zip(self.sensors, samples, strict=True)), None


class ProsthesisWearer:
    def __init__(self, settings: WearerParameters) -> None:
        self._segments = settings.sensors
        self.sensors = [f"{settings.prosthesis}_{segment}" for segment in self._segments]
        wearer = Wearer.draw(settings.seed, settings.mass_kg)
        self._rig = Rig(wearer, make_plan(parse_bouts(settings.bouts), wearer))
        self._earlier = dict.fromkeys(("strides", "buckles", "toe_stubs"), 0)
        self.last_command: Mapping[str, Impedance] | None = None

    def command(self, joints: Mapping[str, Impedance]) -> None:
        self.last_command = joints

    def counts(self) -> dict[str, int]:
        rig = self._rig
        now = judging.strides(rig), len(judging.buckles_s(rig)), len(judging.toe_stubs_s(rig))
        return {name: earlier + count for (name, earlier), count in zip(self._earlier.items(), now, strict=True)}

    def perform(self) -> Iterator[Samples]:
        if self._rig.finished:
            self._earlier, self._rig = self.counts(), Rig(self._rig.wearer, self._rig.plan)
        while not self._rig.finished:
            if self.last_command is not None:
                self._rig.command(self.last_command)
            readings = self._rig.advance()
            yield dict(zip(self.sensors, (readings.imus[each] for each in self._segments), strict=True)), readings
