import pytest

from imu_drivers.driver import Driver
from imu_drivers.parameters import DriverParameters
from support.terminal import PseudoTerminal, wait_until


class RunningDriver(Driver):
    """A real driver without ROS, whose samples go into lists."""

    def __init__(self, **parameters):
        self.stamps_ns, self.readings = [], []
        super().__init__(DriverParameters(**parameters), self._collect)
        self.start()

    def _collect(self, samples):
        for stamp_ns, reading in samples:
            self.stamps_ns.append(stamp_ns)
            self.readings.append(reading)

    def wait_for_samples(self, count):
        """Wait for this many more."""
        total = len(self.readings) + count
        wait_until(lambda: len(self.readings) >= total)

    def wait_for_error(self, text):
        wait_until(lambda: text in self.report().error)
        return self.report().error


@pytest.fixture
def terminal(tmp_path):
    with PseudoTerminal(tmp_path / "imu") as terminal:
        yield terminal


@pytest.fixture
def drive(monkeypatch):
    monkeypatch.setattr("imu_drivers.driver._PATIENCE_S", 0.0)
    drivers = []

    def start(device, port, **parameters):
        drivers.append(RunningDriver(device=device, port=port, **parameters))
        return drivers[-1]

    yield start
    for driver in drivers:
        driver.stop()
