"""gait-phase train signature"""

from gait_phase_tools.cli import train_options as shared


def command(indexes: shared.SourcesArgument, out: shared.ModelOption, seed: shared.SeedOption = 0) -> None:
    """The classifier of gait mode and carrying position, on an index that gives each `activity` and `position`."""
    from gait_phase_tools.training.signature import train

    train(indexes, out, seed=seed, progress=shared.progress)
    print(f"wrote {out}")
