"""A lab's read options, kept in a small YAML file."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import yaml

from gait_phase_common.errors import InputError
from gait_phase_common.text import read_text
from gait_phase_recordings.options import ReadOptions

VERSION_KEY = "layout_version"


def stated(options: ReadOptions) -> dict[str, Any]:
    return {name: value for name, value in asdict(options).items() if value}


def with_layout(path: Path | str, options: ReadOptions) -> ReadOptions:
    """The options in a layout file, except those that `options` state."""
    text, defaults = read_text(Path(path).expanduser()), asdict(ReadOptions())
    try:
        saved = yaml.load(text, yaml.BaseLoader)  # as text, so that a sensor called 01 stays so
        if not isinstance(saved, dict) or saved.pop(VERSION_KEY, None) != "1":
            raise InputError(f"it lacks {VERSION_KEY}: 1")
        if unknown := set(saved) - set(defaults):
            raise InputError(f"{min(unknown)} is none of {', '.join(defaults)}")
        saved |= {name: [value] for name, value in saved.items() if defaults[name] == () and isinstance(value, str)}
        saved |= {name: yaml.safe_load(saved[name]) for name in ("rate_hz", "align_starts") if name in saved}
        return replace(ReadOptions(**saved), **stated(options))
    except (yaml.YAMLError, InputError, TypeError, AttributeError) as error:
        raise InputError(f"{path}: is not a layout as `gait-phase inspect` saves it ({error})") from error
