"""The command `gait-phase-bridge`. It needs no ROS, and touches no device."""

import math
from pathlib import Path
from typing import Annotated

import typer

from gait_phase_common.cli import run_command

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)


@app.callback()
def about() -> None:
    """Try a bridge configuration before anyone wears it. Research software, not a medical device."""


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


def main() -> None:
    run_command(app)
