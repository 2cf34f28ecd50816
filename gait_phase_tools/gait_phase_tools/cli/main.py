"""Entry point of `gait-phase`. A subcommand imports what is slow to load inside its function."""

import importlib
import pkgutil
from types import ModuleType

import typer

from gait_phase_common.cli import run_command
from gait_phase_tools.cli import commands, datasets, training

_ABOUT = "Gait phase, cycle and speed from shoe, shank and thigh IMUs. Research software, not a medical device."
_ABOUT_TRAINING = "Train a model on your own recordings, or make a shipped one again."
_ABOUT_DATASETS = "Get the public recordings behind the shipped models and the quoted figures."


def _group(package: ModuleType, about: str) -> typer.Typer:
    group = typer.Typer(help=about, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    for module in pkgutil.iter_modules(package.__path__):
        command = importlib.import_module(f"{package.__name__}.{module.name}").command
        group.command(module.name.replace("_", "-"))(command)
    return group


def make_app() -> typer.Typer:
    app = _group(commands, _ABOUT)
    app.add_typer(_group(training, _ABOUT_TRAINING), name="train")
    app.add_typer(_group(datasets, _ABOUT_DATASETS), name="datasets")
    return app


def main() -> None:
    run_command(make_app())
