"""The cubic pieces of torque profiles."""


def bump(progress: float, peak: float, rise: float, fall: float, *, flat_end: bool = True) -> float:
    """0 to 1: flat at its onset and its peak. Without `flat_end` it ends at 1.5 times the fall's mean slope."""
    since_onset = (progress - peak + rise) % 1.0
    if since_onset <= rise:
        return ease(since_onset / rise)
    x = (since_onset - rise) / fall
    if x >= 1:
        return 0.0
    return 1 - ease(x) if flat_end else 1 - x * x * (3 - x) / 2


def ease(share: float) -> float:
    """From 0 to 1 with no corner, and level outside them."""
    share = min(max(share, 0.0), 1.0)
    return share * share * (3 - 2 * share)
