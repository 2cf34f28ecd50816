"""Who wears the prosthesis, and what drives it."""

from dataclasses import dataclass

import numpy as np

from gait_phase_common.errors import InputError

MASSES_KG = (30, 140)


@dataclass(frozen=True)
class Drive:
    """A geared motor with its own impedance loop, of about the size of the Open-Source Leg's."""

    max_torque_nm: float = 150.0
    bandwidth_hz: float = 30.0  # of its torque
    delay_s: float = 0.006  # from a command to the loop
    rotor_inertia_kg_m2: float = 0.12  # as the joint feels it
    friction_nm: float = 0.8


@dataclass(frozen=True)
class Wearer:
    """Numbers without a unit are factors near 1."""

    mass_kg: float
    height_m: float
    stride_time: float
    thigh_swing: float
    hip_hike_m: float
    leads_with_prosthesis: bool
    seed: int

    @classmethod
    def draw(cls, seed: int, mass_kg: float | None = None, height_m: float | None = None) -> "Wearer":
        if seed < 0:
            raise InputError(f"the seed is {seed}; it must be 0 or more")
        rng = np.random.default_rng([seed, 0])
        drawn_kg, taller_m = rng.uniform(50, 100), rng.normal(0, 0.04)
        mass_kg = drawn_kg if mass_kg is None else mass_kg
        height_m = float(np.clip(1.35 + 0.005 * mass_kg + taller_m, 1.4, 2.0)) if height_m is None else height_m
        for name, value, low, high, unit in (("mass", mass_kg, *MASSES_KG, "kg"), ("height", height_m, 1.3, 2.1, "m")):
            if not low <= value <= high:
                raise InputError(f"the wearer's {name} is {value:g}; it must be from {low:g} to {high:g} {unit}")
        habits = rng.uniform(0.94, 1.06), rng.uniform(0.92, 1.08), rng.uniform(0.01, 0.02)
        return cls(mass_kg, height_m, *habits, bool(rng.integers(2)), seed)

    # The usual shares of a person's height.
    @property
    def thigh_m(self) -> float:
        return 0.245 * self.height_m

    @property
    def shank_m(self) -> float:
        return 0.246 * self.height_m

    @property
    def ankle_height_m(self) -> float:
        return 0.039 * self.height_m

    @property
    def heel_m(self) -> float:
        """Behind the ankle."""
        return 0.03 * self.height_m

    @property
    def forefoot_m(self) -> float:
        """Ahead of the ankle, to where the foot rolls off."""
        return 0.085 * self.height_m

    @property
    def leg_m(self) -> float:
        return self.thigh_m + self.shank_m + self.ankle_height_m
