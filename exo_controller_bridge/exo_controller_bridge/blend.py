"""Fading from one set of a law's parameters to the next."""

from typing import Any

from exo_controller_bridge.gait import Gait
from exo_controller_bridge.laws.base import Law, mix

# Bounds the work of a command when changes come faster than they blend in.
_MAX_FADING = 4


class Blend:
    """A law, and its earlier versions while they fade out.

    Commands are mixed rather than parameters, so the result always lies between what the user asked for before and
    after. Mixed parameters would sweep a peak that moves from 0.98 to 0.02 through the whole stride.
    """

    def __init__(self, law: Law) -> None:
        self.law = law
        self._share = 1.0
        self._fading: list[tuple[float, Law]] = []  # weights that are relative to each other

    @property
    def blending(self) -> bool:
        return bool(self._fading)

    @property
    def needs(self) -> tuple[str, ...]:
        needs = self.law.needs
        for _, law in self._fading:
            needs += law.needs
        return needs

    def change_to(self, law: Law) -> None:
        total = sum(weight for weight, _ in self._fading)
        fading = [(weight / total * (1 - self._share), old) for weight, old in self._fading]
        fading.append((self._share, self.law))
        fading.sort(key=lambda entry: -entry[0])
        self._fading = [entry for entry in fading[:_MAX_FADING] if entry[0] > 0]
        self.law, self._share = law, 0.0

    def reset(self) -> None:
        """Nothing is being commanded, so there is nothing to fade from."""
        self._share, self._fading = 1.0, []
        self.law.reset()

    def update(self, gait: Gait, progress: float) -> dict[Any, Any]:
        """The mixed command, after moving `progress` of the way through the blend."""
        self._share += progress
        if self._share >= 1.0:
            self._share, self._fading = 1.0, []
            return self.law.command(gait)
        command, total = self.law.command(gait), self._share
        fading_total = sum(weight for weight, _ in self._fading)
        for weight, law in self._fading:
            share = weight / fading_total * (1 - self._share)
            total += share
            old = law.command(gait)
            command = {key: mix(old[key], value, 1 - share / total) for key, value in command.items()}
        return command
