"""What vendors' tables need beyond the general rules. To add one, add a row."""

import re
from collections.abc import Sequence

from gait_phase_recordings.units import MICROSECOND, RAD_PER_S, G, Unit

SKIP = "skip"


# A header with a name that fits the key has each name that fits an inner key replaced.
RENAMES = {
    # Delsys: a time before each channel.
    r"X ?\[s\]": {r"X ?\[s\].*": "time (s)", r"(.+): (acc|gyro)[ .\d]*([xyz])\b[^\[]*(\[.*\])?": r"\1 \2 \3 \4"},
    # Physics Toolbox: `ax` has no gravity.
    "gFx.*": {"gF([xyz]).*": r"accel \1 (g)", r"a[xyz]\b.*": SKIP, "w[xyz]": r"\g<0> (rad/s)"},
    # Shimmer: the low-noise accelerometer clips on a foot, and counts may lie beside calibrated values.
    ".*Accel_WR_X.*": {".*Accel_LN_[xyz].*": SKIP},
    ".*_X_CAL": {".*_[xyz]_(UNCAL|RAW)": SKIP},
}
# Core Motion and ROS fix the units of the fields that they name.
IMPLIED_UNITS = {"gyro": ("rotation_?rate|angular_velocity_[xyz]$", RAD_PER_S), "accel": ("user_?acc", G)}
# Counters with the units that they may tick in: Xsens counts at 10 kHz, and in its DOT sensors at 1 MHz.
TICKS = {"sampletimefine": (Unit("time", "ticks of 0.1 ms", 1e-4), MICROSECOND)}
# Counters that number samples alone, so that a skip is a loss. PacketCounter is Xsens's.
SAMPLE_COUNTERS = re.compile("sample|frame|^packetcounter$")


def in_common_words(header: Sequence[str]) -> list[str]:
    names = list(header)
    for mark, renames in RENAMES.items():
        if any(re.fullmatch(mark, name, re.IGNORECASE) for name in header):
            for old, new in renames.items():
                names = [re.sub(f"^{old}$", new, name, flags=re.IGNORECASE) for name in names]
    return names
