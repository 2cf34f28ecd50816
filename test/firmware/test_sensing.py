"""The sensing task, from the sensor's registers to the cue, on a simulated clock."""

import numpy as np
import pytest

from gait_phase_common.vocabulary import Event
from gait_phase_estimator.shoe.rsvm import RsvmDetector
from support.firmware import RAD_PER_S_PER_COUNT, SAMPLE_RATE_HZ, counts_text, python_detections, run, to_counts

PERIOD_NS = 1e9 / SAMPLE_RATE_HZ


class Sensing:
    def __init__(self, program, rows, cue=Event.HEEL_STRIKE, cue_ms=100):
        output = run([program("sense"), int(cue), cue_ms], counts_text(rows).encode()).decode()
        lines = [line.split() for line in output.splitlines()]
        records = np.array([line[1:] for line in lines if line[0] == "record"], int).reshape(-1, 10)
        self.time_ns, self.sequence, self.phase, self.event = records[:, :4].T
        self.counts = records[:, 4:]
        self.on_ns, self.off_ns = (
            np.array([line[1] for line in lines if line[0] == "haptic" and line[2] == level], int) for level in "10"
        )
        self.logs = [" ".join(line[2:]) for line in lines if line[0] == "log"]


def test_every_sample_is_read_numbered_and_detected_as_in_python(program, walk):
    counts = to_counts(walk)
    counts[0] = [-32768, 32767, -1, 255, 256, -256]
    sensing = Sensing(program, counts)
    assert (sensing.counts == counts).all() and (np.diff(sensing.sequence) == 1).all()
    expected = python_detections(RsvmDetector(), walk.time_s, counts[:, :3] * RAD_PER_S_PER_COUNT)
    assert (sensing.phase == expected["phase"]).mean() >= 0.999


@pytest.mark.parametrize(("cue", "cue_ms"), list(zip(Event, (100, 30, 250), strict=True)))
def test_the_chosen_event_starts_a_cue_of_the_chosen_length(program, walk, cue, cue_ms):
    sensing = Sensing(program, to_counts(walk), cue, cue_ms)
    assert len(sensing.on_ns) > 40
    np.testing.assert_allclose(sensing.on_ns, sensing.time_ns[sensing.event == cue], atol=1e6, rtol=0)
    np.testing.assert_allclose(sensing.off_ns - sensing.on_ns, cue_ms * 1e6, atol=PERIOD_NS + 1e6)


def test_the_cue_can_be_turned_off(program, walk):
    sensing = Sensing(program, to_counts(walk), cue=0)
    assert sensing.event.any() and not len(sensing.on_ns)


@pytest.mark.parametrize("samples_off", [1, 300])
def test_a_sensor_that_loses_power_ends_the_cue_and_is_set_up_again(program, walk, samples_off):
    rows = to_counts(walk).tolist()
    strike = np.flatnonzero(Sensing(program, rows).event == Event.HEEL_STRIKE)[5]
    rows[strike + 1 : strike + 1 + samples_off] = [None] * samples_off
    sensing = Sensing(program, rows, cue_ms=500)
    assert sensing.off_ns[5] - sensing.on_ns[5] < 70e6
    assert len(rows) - samples_off - 50 < len(sensing.counts) and len(sensing.on_ns) > 40
    assert "signals no data" in sensing.logs[0]
    assert sum("no LSM6DSM answers" in text for text in sensing.logs) == (samples_off > 1)


def test_the_sequence_wraps(program):
    sensing = Sensing(program, [[0, 0, 0, 0, 0, 2049]] * 65_540)
    assert sensing.sequence[-6:].tolist() == [65_535, 0, 1, 2, 3, 4]
    assert not sensing.event.any()
