"""Entry point of `gait-phase`. A subcommand imports what is slow to load inside its function."""

import importlib
import pkgutil

import typer

from gait_phase_common.cli import run_command
from gait_phase_estimator.cli import commands

_ABOUT = "Gait phase, cycle and speed from shoe and thigh IMUs. Research software, not a medical device."


def make_app() -> typer.Typer:
    app = typer.Typer(help=_ABOUT, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    for module in pkgutil.iter_modules(commands.__path__):
        command = importlib.import_module(f"{commands.__name__}.{module.name}").command
        app.command(module.name.replace("_", "-"))(command)
    return app


def main() -> None:
    run_command(make_app())
