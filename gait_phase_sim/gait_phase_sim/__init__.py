"""A seeded walker with shoe, shank and thigh signals and exact events, for tests and for what the recordings lack."""

from gait_phase_sim.kinematic.scenario import Bout, Scenario, parse_bouts
from gait_phase_sim.kinematic.walker import Simulation, simulate

__all__ = ["Bout", "Scenario", "Simulation", "parse_bouts", "simulate"]
