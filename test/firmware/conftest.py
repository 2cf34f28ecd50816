import shutil

import pytest

from gait_phase_estimator.calibration import SensorCalibration
from gait_phase_estimator.parameters import LegParameters
from gait_phase_sim import Scenario, parse_bouts, simulate
from gait_phase_tools.c_header import c_header, model_path
from support.firmware import SAMPLE_RATE_HZ, build


@pytest.fixture(scope="session")
def compile_c():
    if not (shutil.which("cc") and shutil.which("make")):
        pytest.skip("needs a C compiler and make")
    return build


@pytest.fixture(scope="session")
def program(compile_c, tmp_path_factory):
    """Gives the path of a target of firmware/Makefile, built for a shipped model on a left shoe."""
    root = tmp_path_factory.mktemp("firmware")

    def made(target, model="rsvm"):
        header = c_header(model_path(model), "left", SensorCalibration(), LegParameters())
        return compile_c(root / model, header, target)

    return made


@pytest.fixture(scope="session")
def walk():
    """A simulated left shoe at the firmware's rate: 2 s of standing, 60 s of walking, 4 s of standing."""
    scenario = Scenario(parse_bouts("stand:2,walk:60@1.3,stand:4"), rate_hz=SAMPLE_RATE_HZ)
    return simulate(scenario, seed=1).sensors["left_shoe"]
