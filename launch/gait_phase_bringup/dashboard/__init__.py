"""`gait-phase-dashboard`: a page to fit, watch, tune and operate a rig."""

from gait_phase_bringup.dashboard.command import main

__all__ = ["main"]
