"""A simulated walk with the sensor on one host, and the bridges of an ankle and a stimulator on another.

`walk` runs it, in a process and namespaces of its own, and returns what the bridges commanded.
"""

import itertools
import os
import pickle
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
import yaml

from gait_phase_sim import Scenario, parse_bouts, simulate
from support.imu_emulators import EmulatedMicroStrain
from support.terminal import PseudoTerminal
from support.two_hosts import ISOLATED, Link

PEAK_NM, PEAK_CYCLE = 20.0, 0.529
_RUNNER = "gait_phase_bringup.runner"
# Linux gives a namespace no wall clock of its own, so the far host's is shifted where its nodes read it.
_WITH_CLOCK_AHEAD = """import runpy, time
time.time_ns = lambda now=time.time_ns: now() + round({ahead_s} * 1e9)
time.time = lambda: time.time_ns() / 1e9
runpy.run_module("{module}", run_name="__main__")"""


class Conditions(NamedTuple):
    """The defaults are a bad WLAN. The walk is whole for `before_s`, cut for `partition_s`, and whole for `after_s`."""

    before_s: float
    after_s: float
    partition_s: float = 2.0
    loss: float = 0.1
    delay_s: tuple = (0.01, 0.05)
    sensor_clock_ahead_s: float = 0.1
    estimator_with_sensor: bool = True
    seed: int = 0


@dataclass
class Walked:
    """Times are in seconds of the walk. `commands` has each mode's messages, and when they were sent."""

    simulation: object
    commands: dict
    start_s: float
    cut_s: float
    healed_s: float
    end_s: float
    share_lost: float

    def swings(self, start_s, end_s):
        """Toe off and heel strike of the true steps whose whole stride lies in this time."""
        strikes_s, offs_s = (self._events_s(word) for word in ("heel_strike", "toe_off"))
        strides = [(a, b) for a, b in itertools.pairwise(strikes_s) if start_s <= a and b <= end_s]
        return [(a, offs_s[offs_s > a][0], b) for a, b in strides]

    def _events_s(self, word):
        return np.array([e.time_s for e in self.simulation.events if e.side == "left" and e.event.word == word])

    def served(self, mode, start_s, end_s):
        """For each step: half the intensity for 80 % of the swing, or 80 % of the peak torque."""
        time_s, size = self._sizes(mode)
        if mode == "fes":
            during = [size[(time_s > off_s + 0.05) & (time_s < b)] for _, off_s, b in self.swings(start_s, end_s)]
            return [len(sizes) > 0 and np.mean(sizes >= 0.5) >= 0.8 for sizes in during]
        during = [size[(time_s > a) & (time_s < b)] for a, _, b in self.swings(start_s, end_s)]
        return [sizes.max(initial=0) >= 0.8 * PEAK_NM for sizes in during]

    def peak_errors(self, start_s, end_s):
        """In strides, of each step that got torque."""
        time_s, size = self._sizes("ankle_exo")
        errors = []
        for a, _, b in self.swings(start_s, end_s):
            if (during := np.where((time_s > a) & (time_s < b), size, 0)).any():
                errors.append((time_s[during.argmax()] - a) / (b - a) - PEAK_CYCLE)
        return errors

    def seconds_to_safe(self, mode):
        """From the cut to the command from which on all were safe, until the link was back."""
        cut = [(at_s, message) for at_s, message in self.commands[mode] if self.cut_s < at_s < self.healed_s]
        last_unsafe = max((at for at, (_, message) in enumerate(cut) if not message.safe_state), default=-1)
        return cut[last_unsafe + 1][0] - self.cut_s if last_unsafe + 1 < len(cut) else np.inf

    def _sizes(self, mode):
        rows = [(at_s, m.intensity[0] if mode == "fes" else -m.effort_nm[0]) for at_s, m in self.commands[mode]]
        return np.array(rows).T


def walk(conditions):
    environment = os.environ | {"ROS_AUTOMATIC_DISCOVERY_RANGE": "SUBNET", "PYTHONPATH": os.pathsep.join(sys.path)}
    with tempfile.TemporaryDirectory() as folder:
        script = f"from support.two_host_walk import *; walk_here({conditions!r}, Path({folder!r}))"
        subprocess.run([*ISOLATED, sys.executable, "-c", script], env=environment, check=True)
        return pickle.loads(Path(folder, "walked").read_bytes())


def walk_here(conditions, folder):
    from gait_phase_common.ros.stamps import to_ns
    from gait_phase_msgs.msg import JointCommand, StimulationCommand
    from support.ros import Graph

    length_s = conditions.before_s + conditions.partition_s + conditions.after_s
    simulation = simulate(Scenario(parse_bouts(f"stand:1,walk:{length_s + 65}")), conditions.seed)
    samples = simulation.sensors["left_shoe"].samples()
    origin = [np.inf]  # the system's time at the walk's zero

    def motion(number):
        origin[0] = min(origin[0], time.time() - samples[number].time_s)  # the emulator may be late, but never early
        return samples[number][1:3]

    with ExitStack() as stack:
        link = stack.enter_context(closing(Link(conditions.delay_s, conditions.seed)))
        terminal = stack.enter_context(PseudoTerminal(folder / "shoe"))
        stack.enter_context(EmulatedMicroStrain(terminal, motion))
        graph = stack.enter_context(closing(Graph(folder)))
        _start_nodes(graph, link, conditions, folder / "rig.yaml", terminal.path)
        heard = {
            "ankle_exo": graph.record(JointCommand, "/left/command/joints"),
            "fes": graph.record(StimulationCommand, "/left/command/stimulation"),
        }

        def walk_on(seconds, loss):
            link.loss, started_s = loss, time.time() - origin[0]
            graph.spin_for(seconds)
            return started_s

        # Discovery, and the ramp of the torque, come before the losses: they would only make the start vary.
        graph.spin_until(lambda: heard["ankle_exo"] and -heard["ankle_exo"][-1].effort_nm[0] > 0.8 * PEAK_NM, 55)
        carried = link.carried
        start_s = walk_on(conditions.before_s, conditions.loss)
        share_lost = link.lost / (link.lost + link.carried - carried)
        graph.spin_until(lambda: heard["ankle_exo"][-1].effort_nm[0] < -0.25 * PEAK_NM, 5)  # where a cut matters most
        cut_s = walk_on(conditions.partition_s, 1.0)
        healed_s = walk_on(conditions.after_s, conditions.loss)
        end_s = walk_on(0.1, 0.0)
    commands = {mode: [(to_ns(m.header.stamp) / 1e9 - origin[0], m) for m in each] for mode, each in heard.items()}
    walked = Walked(simulation, commands, start_s, cut_s, healed_s, end_s, share_lost)
    (folder / "walked").write_bytes(pickle.dumps(walked))


def _start_nodes(graph, link, conditions, rig, port):
    sections = {
        "/left/shoe_driver": {"device": "microstrain", "port": port},
        "/left/leg_estimator": {"shoe.mounting": "xyz"},
        "/left/bridge": {"mode": "ankle_exo", "autostart": True, "ankle_exo.peak_torque_nm": PEAK_NM},
    }
    rig.write_text(yaml.safe_dump({name: {"ros__parameters": values} for name, values in sections.items()}))
    far, near = ["left/shoe_driver"], ["left/bridge"]
    (far if conditions.estimator_with_sensor else near).append("left/leg_estimator")
    shifted = _WITH_CLOCK_AHEAD.format(ahead_s=conditions.sensor_clock_ahead_s, module=_RUNNER)
    graph.run(*link.far, sys.executable, "-c", shifted, "live", f"params_file:={rig}", "--only", ",".join(far))
    graph.start(_RUNNER, "live", f"params_file:={rig}", "--only", ",".join(near))
    named = ["--ros-args", "-r", "__node:=stimulator"]
    graph.start("exo_controller_bridge", *named, namespace="/left", mode="fes", autostart=True)
