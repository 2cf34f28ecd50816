"""Turns gait state into supervised commands for exoskeletons, prostheses and stimulators.

The names here are what a control law or a loop of your own needs. None imports ROS.
"""

from exo_controller_bridge.controller import Controller
from exo_controller_bridge.gait import Gait
from exo_controller_bridge.laws.base import (
    Joint,
    ProsthesisLaw,
    ProsthesisParameters,
    StimulationLaw,
    StimulationParameters,
    TorqueLaw,
    TorqueParameters,
)

__all__ = [
    "Controller",
    "Gait",
    "Joint",
    "ProsthesisLaw",
    "ProsthesisParameters",
    "StimulationLaw",
    "StimulationParameters",
    "TorqueLaw",
    "TorqueParameters",
]
