"""Doing what a refusal says gives a result, on every sample of other people's files."""

import csv
import re
import shlex
from statistics import median

import pytest

from support.commands import gait_phase
from support.shared import SHARED, shared_path

FOLDERS = ("exports", "field/vendors", "field/times", "field/bags")
SAMPLES = [
    *(
        str(path.relative_to(SHARED / "samples"))
        for name in FOLDERS
        for path in sorted(SHARED.glob(f"samples/{name}/*"))
    ),
    *("field/two_files", "field/two_files/phyphox"),
]
# What only a file's owner knows.
RATES_HZ = {"exports/gaitmap_both_shoes.csv": 204.8, "exports/ios_core_motion_pocket.csv": 50}
ON_A_THIGH = ("field/two_files/phyphox", "exports/ios_core_motion_pocket.csv")
TOO_SLOW = "field/times/10_hz.csv"


def advice_in(message, sample):
    """The options, and of several ways to settle one doubt the first."""
    message = re.sub(r", or [^;]*", "", message).replace("1/COUNTS,", "1/16.4")
    message = message.replace("--rate HZ", f"--rate {RATES_HZ.get(sample, 100)}")
    options = " ".join(re.findall(r"--[a-z-]+ [^\s;]+", message))
    return shlex.split(options.replace("_shoe", "_thigh") if sample in ON_A_THIGH else options)


@pytest.mark.parametrize("sample", SAMPLES)
def test_advice_works_when_it_is_followed(sample, tmp_path):
    command = ["estimate", shared_path(f"samples/{sample}"), "--out", tmp_path]
    ended = gait_phase(*command)
    if sample == TOO_SLOW:
        assert ended.status and not advice_in(ended.err, sample)
        return
    if ended.status:
        ended = gait_phase(*command, *advice_in(ended.err, sample))
    assert not ended.status, ended.err
    (strides,) = (list(csv.DictReader(path.read_text().splitlines())) for path in tmp_path.glob("*/strides.csv"))
    assert strides
    if sample.startswith("field"):
        cadence, length_m = (
            median(float(row[name]) for row in strides) for name in ("cadence_steps_per_min", "length_m")
        )
        assert len(strides) == 12 * len({row["side"] for row in strides})
        assert (cadence, length_m) == pytest.approx((108, 1.25 if sample in ON_A_THIGH else 1.45), rel=0.05)
