"""`gait-phase compare-signatures`."""

from pathlib import Path
from typing import Annotated

import typer

from gait_phase_common.errors import InputError
from gait_phase_common.files import atomic_path, write_text


def command(
    first: Annotated[Path, typer.Argument(help="A signature.json, or its folder.")],
    second: Annotated[Path | None, typer.Argument(help="Another visit's. Without it, left against right.")] = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Gets comparison.json and comparison.png.")] = None,
) -> None:
    """Correlate the signatures of two visits, or those of the left and right leg."""
    from gait_phase_estimator.signature.comparison import compare, left_right_pairs, visit_pairs
    from gait_phase_estimator.signature.document import comparison_json, locate, read_signatures

    first = locate(first)
    if second is None:
        second, pairs = first, left_right_pairs(read_signatures(first))
        if not pairs:
            raise InputError(f"{first}: has no bout seen on both legs; name a second signature to compare it with")
    else:
        second = locate(second)
        pairs = visit_pairs(read_signatures(first), read_signatures(second))
        if not pairs:
            raise InputError(f"{second}: shares no sensor with {first}")

    for pair in pairs:
        result = compare(pair.first, pair.second)
        print(
            f"{pair.first_sensor} ({pair.first.gait_mode}) and {pair.second_sensor} ({pair.second.gait_mode}): "
            f"correlation {result.correlation:.3f}, amplitude ratio {result.amplitude_ratio:.2f}, "
            f"stride time ratio {result.stride_time_ratio:.2f}"
        )
    if out is not None:
        from gait_phase_tools.signature.figures import draw_comparison

        write_text(out / "comparison.json", comparison_json(first, second, pairs), (first, second))
        with atomic_path(out / "comparison.png", (first, second)) as partial:
            draw_comparison(partial, pairs, (first.resolve().parent.name, second.resolve().parent.name))
