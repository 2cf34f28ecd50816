"""`gait-phase datasets fetch`."""

from pathlib import Path
from typing import Annotated

import typer


def command(
    sets: Annotated[
        list[str] | None,
        typer.Argument(metavar="SET", help="Names from `datasets list`; with none, every set.", show_default=False),
    ] = None,
    clone: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="DIR",
            help="A local copy of a source's repository; repeat it for more. Nothing is then downloaded.",
            show_default=False,
        ),
    ] = None,
    mirror: Annotated[
        str, typer.Option(metavar="URL", help="Where to download OWNER/NAME/COMMIT/PATH from.")
    ] = "https://raw.githubusercontent.com",
) -> None:
    """Download public data sets, check them and convert them into the data folder. Run it again to resume."""
    from gait_phase_tools.datasets.catalogue import SETS, named
    from gait_phase_tools.datasets.clones import Clones
    from gait_phase_tools.datasets.download import Downloads
    from gait_phase_tools.datasets.fetching import fetch
    from gait_phase_tools.datasets.folder import data_folder

    folder = data_folder()
    store = Clones(clone) if clone else Downloads(folder / "downloads", mirror)
    if fetch(named(sets or list(SETS)), folder, store):
        raise typer.Exit(1)
