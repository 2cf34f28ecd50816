import numpy as np
import pytest

from gait_phase_tools.training.simulated import fidget_tracks, gait_tracks


@pytest.mark.parametrize("end", [min, max])
def test_every_scenario_that_a_seed_can_draw_is_simulated(end):
    class Extreme(np.random.Generator):
        def uniform(self, low, high):
            return end(low, high)

    rng = Extreme(np.random.PCG64(0))
    assert all(len(track.steps) >= 2 for track in gait_tracks("thigh", 12, rng))
    assert not any(track.steps for track in fidget_tracks("thigh", 6, rng))
