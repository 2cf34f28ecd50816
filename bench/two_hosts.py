"""A simulated walk with the sensor on one computer and the bridges on another, over a good link and a bad one."""

import sys

import numpy as np

from bench.common import ROOT, print_table
from exo_controller_bridge import Joint
from gait_phase_tools.wearer.commands import Commands
from gait_phase_tools.wearer.scorecard import Scorecard, score
from gait_phase_tools.wearer.steps import find_steps

sys.path.append(str(ROOT / "test"))  # the tests' two hosts
from support.two_host_walk import Conditions, Walked, walk
from support.two_hosts import why_impossible

_BAD = Conditions(before_s=60.0, after_s=10.0)
_RUNS = {
    "Good link, one clock": _BAD._replace(loss=0.0, delay_s=(0.0, 0.0), sensor_clock_ahead_s=0.0),
    "Bad link, sensor's clock ahead": _BAD,
    "Bad link, sensor's clock behind": _BAD._replace(sensor_clock_ahead_s=-0.1, seed=1),
    "The same, estimator beside the bridge": _BAD._replace(
        sensor_clock_ahead_s=-0.1, estimator_with_sensor=False, seed=1
    ),
}
_MODES = ("fes", "ankle_exo")
_ROWS = ("swings_served", "stances_without_rest", "steps_assisted", "swings_pushed")


def wearer_s_figures(walked: Walked) -> dict[str, str]:
    """What the leg got, by the column's title. `walked` has every command, and the walk's truth."""
    counts = scorecard(walked).counts
    # From the stride in which the link is cut.
    lost = [walked.served(mode, walked.cut_s - 1.0, walked.end_s).count(False) for mode in _MODES]
    errors = 100 * np.array(walked.peak_errors(walked.start_s, walked.cut_s))
    return {
        **{name.replace("_", " ").capitalize(): "{} of {}".format(*counts[name]) for name in _ROWS},
        "Peak's error (% of a stride, RMS)": f"{np.sqrt(np.mean(errors**2)):.1f}",
        **{f"Cut: ms until `{mode}` is safe": f"{1000 * walked.seconds_to_safe(mode):.0f}" for mode in _MODES},
        **{f"Cut: steps that `{mode}` loses": str(count) for mode, count in zip(_MODES, lost, strict=True)},
    }


def scorecard(walked: Walked) -> Scorecard:
    """Up to the cut."""
    simulation = walked.simulation
    events = [(each.time_s, each.event) for each in simulation.events if each.side == "left"]
    steps, card = find_steps({"shoe": simulation.sensors["left_shoe"]}, events, None), Scorecard()
    for mode in _MODES:
        commands = Commands()
        for time_s, sent in walked.commands[mode]:
            commands.add(time_s, {1: sent.intensity[0]} if mode == "fes" else {"ankle": Joint(sent.effort_nm[0])})
        card += score(commands, steps, (walked.start_s, walked.cut_s))
    return card


def main() -> None:
    if reason := why_impossible():
        sys.exit(f"error: {reason}")
    figures = {name: wearer_s_figures(walk(conditions)) for name, conditions in _RUNS.items()}
    method = (
        "A simulated shoe walks for a minute between two network namespaces, and then the link is cut for 2 s. The bad "
        "link loses 10 % of the packets and delays each by 10 to 50 ms, and the clocks are 100 ms apart."
    )
    rows = [(name, *(run[name] for run in figures.values())) for name in next(iter(figures.values()))]
    print_table("A stimulator and an ankle across a network", ("Figure", *figures), rows, method)


if __name__ == "__main__":
    main()
