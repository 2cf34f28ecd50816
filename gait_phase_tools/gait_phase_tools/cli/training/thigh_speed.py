"""gait-phase train thigh-speed"""

import math

from gait_phase_common.errors import InputError
from gait_phase_common.files import refuse_to_overwrite
from gait_phase_tools.cli import train_options as shared


def command(indexes: shared.SourcesArgument, out: shared.ModelOption) -> None:
    """Speed from the thigh's orbit, on the recordings to which an index gives a `speed_mps`."""
    from gait_phase_tools.training.sources import gather_sources
    from gait_phase_tools.training.thigh_speed import train

    refuse_to_overwrite(out, indexes)
    known = [(source.path, source.speed_mps) for source in gather_sources(indexes) if math.isfinite(source.speed_mps)]
    if not known:
        raise InputError(f"{indexes[0]}: states no speed; give an index.csv with the columns file and speed_mps")
    train(known, out, shared.command_line("thigh-speed", indexes))
    print(f"wrote {out}")
