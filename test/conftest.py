"""Settings for every test. Files in a folder named `ros` need ROS 2, and skip as a whole without it."""

import os
import platform
import shutil
import signal
import sys
from pathlib import Path

import pytest
from hypothesis import settings

# For `support`. pytest's own setting came with version 7, and `colcon test` on Ubuntu 22.04 has 6.2.
sys.path.insert(0, str(Path(__file__).parent))

os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
os.environ["ROS_DOMAIN_ID"] = str(1 + os.getpid() % 100)
os.environ["MPLBACKEND"] = "Agg"
# Under nohup the nodes that tests start would inherit a deafness to SIGHUP. A handler is not inherited.
if signal.getsignal(signal.SIGHUP) == signal.SIG_IGN:
    signal.signal(signal.SIGHUP, lambda *_: None)

QUIET = ["gpu", "quic", "background-networking", "component-update", "sync"]

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")


def pytest_collectstart(collector):
    if isinstance(collector, pytest.Module) and Path(collector.fspath).parent.name == "ros":
        collect = collector.collect
        collector.collect = lambda: _require_ros() or collect()


def _require_ros():
    try:
        import rclpy  # noqa: F401

        from gait_phase_msgs.msg import GaitState  # noqa: F401
    except ImportError as error:
        if os.environ.get("CI") and platform.machine() == "x86_64":
            raise
        pytest.skip(f"needs ROS 2 and the built messages: {error}")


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


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("google-chrome")
    if not program:
        pytest.skip("needs chromium on PATH")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        flags = ["--no-first-run", *(f"--disable-{name}" for name in QUIET)]
        yield playwright.chromium.launch(executable_path=program, args=flags)
