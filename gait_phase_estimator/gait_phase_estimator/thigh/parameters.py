"""Settings of the thigh's phase variable."""

from dataclasses import dataclass

from gait_phase_common.parameters import Parameters, parameter


@dataclass(frozen=True)
class PhaseVariableParameters(Parameters):
    tilt_time_s: float = parameter(
        1.0,
        "How slowly the accelerometer corrects the angle. Too short, steps bend the angle; too long, gyro bias does.",
        unit="s",
        limits=(0.2, 10),
    )
    window_s: float = parameter(
        0.24,
        "Window of the polynomial filter. Longer is smoother but blunts running. The speed model assumes the default.",
        unit="s",
        limits=(0.08, 0.6),
    )
    degree: int = parameter(2, "Degree of the filter's polynomial. Higher lets more of each impact in.", limits=(1, 5))
    delay_share: float = parameter(
        0.25, "How far back in its window the polynomial is read. Less is prompter and noisier.", limits=(0, 0.9)
    )
    continuity: float = parameter(
        3.0, "Weight, in samples, that ties each polynomial to the one before; 0 unties them.", limits=(0, 5)
    )
    stop_rate_rad_per_s: float = parameter(
        0.15,
        "A thigh slower than this is at rest. Too high, the value stalls in slow gait; too low, sway moves it.",
        unit="rad/s",
        limits=(0.02, 1),
    )
    stop_ellipse_share: float = parameter(
        0.5,
        "Size of the ellipse in which the value is held, as a share of the orbit. Too large, short steps are held.",
        limits=(0.05, 0.9),
    )
    stop_time_s: float = parameter(
        0.6, "Time at rest or in the ellipse after which the leg has stopped.", unit="s", limits=(0, 2)
    )
    resume_tolerance: float = parameter(
        0.05, "A stop ends once the orbit is no further than this behind the held value.", limits=(0, 0.5)
    )
    max_rate_hz: float = parameter(
        4.0,
        "The value rises no faster than this, so it never jumps. Too low, it lags in running.",
        unit="Hz",
        limits=(2, 50),
    )
