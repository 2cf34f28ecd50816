"""`gait-phase-monitor`: the rig in a terminal, for the person who straps the sensors on."""

from gait_phase_bringup.monitor.command import main

__all__ = ["main"]
