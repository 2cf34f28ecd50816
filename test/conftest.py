"""Settings for every test. Files in a folder named `ros` need ROS 2, and skip as a whole without it."""

import os
import platform
import signal
import sys

import pytest
from hypothesis import settings

os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
os.environ["ROS_DOMAIN_ID"] = str(1 + os.getpid() % 100)
os.environ["MPLBACKEND"] = "Agg"
# Under nohup the nodes that tests start would inherit a deafness to SIGHUP. A handler is not inherited.
if signal.getsignal(signal.SIGHUP) == signal.SIG_IGN:
    signal.signal(signal.SIGHUP, lambda *_: None)

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")


class RosModule(pytest.Module):
    def collect(self):
        try:
            import rclpy  # noqa: F401

            from gait_phase_msgs.msg import GaitState  # noqa: F401
        except ImportError as error:
            if os.environ.get("CI") and platform.machine() == "x86_64":
                raise
            pytest.skip(f"needs ROS 2 and the built messages: {error}")
        return super().collect()


def pytest_pycollect_makemodule(module_path, parent):
    return RosModule.from_parent(parent, path=module_path) if module_path.parent.name == "ros" else None


@pytest.fixture(autouse=True)
def arithmetic_is_left_as_it_was():
    yield
    assert sys.float_info.min / 2 > 0, "the processor was left flushing subnormal numbers to zero"


@pytest.fixture
def graph(tmp_path):
    from support.ros import Graph

    graph = Graph(tmp_path)
    yield graph
    graph.close()
