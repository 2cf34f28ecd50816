"""The choices that the method leaves open."""

from dataclasses import dataclass

from gait_phase_common.parameters import Parameters, parameter


@dataclass(frozen=True)
class SignatureParameters(Parameters):
    thresholds: str = parameter(
        "adaptive",
        "Peak and valley thresholds: from the signal, or the paper's 2 and -2 m/s² (4 and -5 when running), "
        "which miss gentle gait and miscount on a shoe.",
        choices=("adaptive", "paper"),
    )
    bounds: str = parameter(
        "adaptive",
        "Limits of a cycle's duration: around the bout's own stride, or the paper's 0.5 to 1.4 s, "
        "which leave out slow walkers.",
        choices=("adaptive", "paper"),
    )
    criterion: str = parameter("bic", "What chooses the order of the Fourier series.", choices=("aic", "bic"))
    min_cycles: int = parameter(3, "A bout with fewer strides is left out.", limits=(3, 1000))
    max_turn_deg: float = parameter(
        110.0,
        "Turning further within two strides ends a bout, where there is a gyro. 720 keeps all turns.",
        unit="deg",
        limits=(30.0, 720.0),
    )
    min_gait_confidence: float = parameter(0.6, "Below it the gait mode is unknown.", limits=(0.0, 1.0))
    min_device_confidence: float = parameter(0.35, "Below it the device mode is unknown.", limits=(0.0, 1.0))
