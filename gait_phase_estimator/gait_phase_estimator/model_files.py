"""Models as JSON: numbers, a format version, and how they were made."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from gait_phase_common.errors import InputError
from gait_phase_common.files import write_text
from gait_phase_common.samples import Array
from gait_phase_common.text import read_text
from gait_phase_common.vocabulary import SEGMENTS

SHIPPED = Path(__file__).resolve().parent / "models"
FORMAT_VERSION = 1
_LATER_VERSIONS = {f"{segment}-cycle": 2 for segment in SEGMENTS}  # which added contact
_DIGITS = 6


def write_model(path: Path, kind: str, content: Mapping[str, Any]) -> None:
    """One line for each key; arrays are rounded to what a float32 can use."""

    def rounded(value: Any) -> Any:
        return [rounded(item) for item in value] if np.ndim(value) else float(f"{value:.{_DIGITS}g}")

    document = {"format_version": _LATER_VERSIONS.get(kind, FORMAT_VERSION), "kind": kind, **content}
    lines = (
        f" {json.dumps(key)}: {json.dumps(value, default=rounded, separators=(',', ':'))}"
        for key, value in document.items()
    )
    write_text(path, "{\n" + ",\n".join(lines) + "\n}\n")


class ModelFile:
    """A stored model or calibration. Whatever is wrong with it raises an InputError that names the file."""

    def __init__(self, path: Path, *kinds: str) -> None:
        self.path = path
        try:
            self.content = json.loads(read_text(path))
        except json.JSONDecodeError as error:
            raise InputError(f"{path}: is not a JSON file ({error})") from error
        self.kind = self.content.get("kind") if isinstance(self.content, dict) else None
        if self.kind not in kinds:
            raise InputError(f"{path}: its kind is {self.kind!r}; here it must be {' or '.join(kinds)}")
        self.version, newest = self.content.get("format_version"), _LATER_VERSIONS.get(str(self.kind), FORMAT_VERSION)
        if self.version not in range(1, newest + 1):
            known = "version 1" if newest == 1 else f"versions 1 to {newest}"
            raise InputError(f"{path}: has format version {self.version!r}; this release reads {known}")

    def array(self, key: str, *shape: int) -> Array:
        """The finite numbers under `key`; -1 in `shape` admits any length."""
        try:
            values = np.array(self.content[key], dtype=float)
        except (KeyError, TypeError, ValueError):
            raise InputError(f"{self.path}: '{key}' is missing, or is not numbers") from None
        fits = values.ndim == len(shape) and all(
            want in (-1, got) for want, got in zip(shape, values.shape, strict=True)
        )
        if not fits:
            raise InputError(f"{self.path}: '{key}' must have the shape {shape}, not {values.shape}")
        if not np.isfinite(values).all():
            raise InputError(f"{self.path}: '{key}' holds something that is not a finite number")
        return values

    def number(self, key: str) -> float:
        return float(self.array(key))

    def kernel_machine(self, features: int) -> tuple[Array, Array, float, Array, Array, Array]:
        """Mean, scale, gamma, centres, weights and bias of a three-class RBF machine."""
        centres, scale, gamma = self.array("centres", -1, features), self.array("scale", features), self.number("gamma")
        if gamma <= 0 or (scale <= 0).any():
            raise InputError(f"{self.path}: 'gamma' and 'scale' must be positive")
        weights = self.array("weights", len(centres), 3)
        return self.array("mean", features), scale, gamma, centres, weights, self.array("bias", 3)
