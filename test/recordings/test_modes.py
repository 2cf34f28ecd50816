import numpy as np

from gait_phase_recordings import open_recording, write_recording


def test_modes_come_back_on_the_clock_of_the_samples(make_walk, assert_same, tmp_path):
    walk = make_walk(1, ("left_shoe", "right_thigh"), start_s=5)
    times_s, words = walk["left_shoe"].time_s, ["stand"] * 30 + ["stairs_up"] * 70
    for modes in ((times_s, words), (np.array([5, 5.3]), ["stand", "stairs_up"])):
        write_recording(tmp_path / "walk.csv.gz", walk, modes)
        recording = open_recording(tmp_path / "walk.csv.gz")
        assert_same(recording.load(), walk)
        read_s, read_words = recording.modes()
        assert (read_s.tolist(), list(read_words)) == (times_s.tolist(), words)


def test_a_recording_without_modes_has_none(make_walk, tmp_path):
    for name in ("walk.csv", "walk.mcap"):
        write_recording(tmp_path / name, make_walk(1))
        assert open_recording(tmp_path / name).modes() is None
