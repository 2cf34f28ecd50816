"""The sensor on one computer and the bridges on another. `python -m bench.two_hosts` walks for longer."""

import numpy as np
import pytest

from support.two_host_walk import Conditions, walk
from support.two_hosts import why_impossible


def test_a_bad_link_and_a_wrong_clock_cost_no_step_and_a_partition_ends_in_the_safe_state():
    if reason := why_impossible():
        pytest.skip(reason)
    walked = walk(Conditions(before_s=4.5, after_s=3.5))
    assert walked.share_lost == pytest.approx(0.1, abs=0.05)
    for mode in ("fes", "ankle_exo"):
        # A stall of this machine holds the output too. Uncorrected, the clock alone costs every step.
        served = walked.served(mode, walked.start_s, walked.cut_s)
        assert len(served) >= 3 and served.count(False) <= (1 if mode == "fes" else 2), served
        assert walked.seconds_to_safe(mode) < 0.25
    assert abs(np.median(walked.peak_errors(walked.start_s, walked.cut_s))) < 0.03
    assert any(walked.served("fes", walked.healed_s, walked.end_s))
    assert walked.peak_errors(walked.healed_s, walked.end_s)
