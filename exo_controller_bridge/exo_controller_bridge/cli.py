"""The command `gait-phase-bridge`. Its preview needs no ROS, and touches no device."""

import math
from pathlib import Path
from typing import Annotated

import typer

from gait_phase_common.cli import run_command
from gait_phase_common.ros.check import require_ros

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)

_Bridge = Annotated[str, typer.Argument(metavar="NODE", help="The bridge's node, such as /left/bridge.")]
_Timeout = Annotated[float, typer.Option(min=0.1, max=3600, help="Seconds to wait for each answer.")]
_TIMEOUT_S = 10.0


def _operate(operation: str, node: str, timeout_s: float) -> None:
    """By name, since `operating` can be imported only where there is ROS."""
    require_ros()
    from exo_controller_bridge import operating

    with operating.new_operator(timeout_s) as operator:
        print(getattr(operating, operation)(operator, node))


@app.callback()
def about() -> None:
    """Preview a configuration, or operate a running bridge. Research software, not a medical device."""


@app.command()
def preview(
    result_dir: Annotated[Path, typer.Argument(help="A folder that gait-phase estimate wrote, with state.csv.")],
    params: Annotated[Path, typer.Option(help="The bridge's ROS 2 parameter file.")],
    out: Annotated[Path | None, typer.Option(help="A .png, .svg or .pdf; RESULT_DIR/preview.png if not given.")] = None,
    namespace: Annotated[str, typer.Option(help="What comes before /left/bridge in the parameter file.")] = "",
    start: Annotated[float, typer.Option(help="Draw from this many seconds into the recording.")] = 0.0,
    end: Annotated[float, typer.Option(help="Draw until this many seconds into it.", show_default=False)] = math.inf,
) -> None:
    """Draw what a configuration would have commanded over an estimated recording."""
    from exo_controller_bridge.offline.preview import write_preview

    for line in write_preview(result_dir, params, out or result_dir / "preview.png", namespace, (start, end)):
        print(line)


@app.command()
def commands(
    result_dirs: Annotated[list[Path], typer.Argument(help="Folders that gait-phase estimate wrote, with state.csv.")],
    params: Annotated[Path, typer.Option(help="The bridge's ROS 2 parameter file.")],
    namespace: Annotated[str, typer.Option(help="What comes before /left/bridge in the parameter file.")] = "",
) -> None:
    """Write commands.csv into each folder: what a configuration would have commanded at every tick."""
    from exo_controller_bridge.offline.commands_file import write_commands

    for result_dir in result_dirs:
        print(f"wrote {write_commands(result_dir, params, namespace)}", flush=True)


@app.command()
def activate(node: _Bridge, timeout: _Timeout = _TIMEOUT_S) -> None:
    """Let a bridge open its device and command it."""
    _operate("activate", node, timeout)


@app.command()
def deactivate(node: _Bridge, timeout: _Timeout = _TIMEOUT_S) -> None:
    """Put a bridge in its safe state until it is activated."""
    _operate("deactivate", node, timeout)


@app.command()
def stop(timeout: _Timeout = _TIMEOUT_S) -> None:
    """Emergency stop: latch every bridge in its safe state, and list those that confirm."""
    require_ros()
    from exo_controller_bridge import operating

    with operating.new_operator(timeout) as operator:
        for line in operating.stop_all(operator):
            print(line, flush=True)


@app.command()
def reset(node: _Bridge, timeout: _Timeout = _TIMEOUT_S) -> None:
    """Release a bridge's latch. An active bridge then commands again."""
    _operate("reset", node, timeout)


@app.command()
def release(node: _Bridge, timeout: _Timeout = _TIMEOUT_S) -> None:
    """Let an inactive or stopped prosthesis go slack, as to take it off. It then bears no weight."""
    _operate("release", node, timeout)


def main() -> None:
    run_command(app)


if __name__ == "__main__":
    main()
