"""Size, agreement with Python and instructions of the C detector, cross-compiled and run under QEMU."""

import json
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from bench.common import DATA, ROOT, index, print_table
from firmware.emulation.counting import count_instructions
from gait_phase_common.files import write_text
from gait_phase_common.samples import Array
from gait_phase_estimator.calibration import SensorCalibration
from gait_phase_estimator.model_files import write_model
from gait_phase_estimator.parameters import LegParameters
from gait_phase_estimator.shoe.paper import PaperDetector, PaperModel
from gait_phase_estimator.shoe.rsvm import RsvmDetector
from gait_phase_recordings import open_recording
from gait_phase_tools.c_header import c_header, model_path

sys.path.append(str(ROOT / "test"))  # the tests' way to build and run the C
from support.firmware import build, c_detections, detector_input, python_detections

_BUILD = ROOT / "build" / "firmware-bench"
_EMULATORS = {"esp32": ("qemu-xtensa", "-cpu", "de233_fpu"), "esp32c3": ("qemu-riscv32",)}
_PAPER_VECTORS = 3793
_LONGEST_STREAM_S = 120
# Samples from the middle of each stream. Counting is slow, and the more so the more instructions there are.
_COUNTED, _COUNTED_FOR_PAPER, _COUNTED_ON_C3 = 1000, 50, 10
_RUN_WITH_PAPER_MODEL = 200
_SHOWN = {
    "model_bytes": "Constants, bytes",
    "esp32_code_bytes": "Code on the ESP32, bytes",
    "agreement": "Share of samples with Python's phase, on the worse chip",
    "samples_compared": "Samples compared",
    "esp32_worst_instructions": "Most instructions for a sample, ESP32",
    "esp32_samples_counted": "Samples counted, ESP32",
    "esp32c3_worst_instructions": "Most instructions for a sample, ESP32-C3",
    "esp32c3_samples_counted": "Samples counted, ESP32-C3",
    "speedup_over_paper": "Mean instructions with a model of the paper's size, over ours",
}


class Stream(NamedTuple):
    source: str
    time_s: Array
    gyro: Array

    def middle(self, count: int) -> "Stream":
        start = max(0, (len(self.time_s) - count) // 2)
        return Stream(self.source, self.time_s[start : start + count], self.gyro[start : start + count])


def _recordings() -> dict[str, Path]:
    """The longest recording of each set's test people that has a shoe at 50 Hz or more.

    Without the reference recordings, the demo's.
    """
    if not DATA.is_dir():
        fetch = [sys.executable, str(ROOT / "scripts" / "fetch_demo_recording.py")]
        return {"gaitmap": Path(subprocess.check_output(fetch, text=True).strip())}
    rows = [row for row in index(split="test") if "shoe" in row["sensors"] and float(row["rate_hz"]) >= 50]
    return {row["set"]: DATA / row["file"] for row in sorted(rows, key=lambda row: float(row["seconds"]))}


def _streams() -> Iterator[Stream]:
    for source, path in sorted(_recordings().items()):
        for sensor, series in open_recording(path).load().items():
            if sensor.endswith("shoe"):
                kept = np.isfinite(series.gyro).all(axis=1) & (series.time_s < series.time_s[0] + _LONGEST_STREAM_S)
                yield Stream(source, series.time_s[kept], series.gyro[kept])


def _paper_sized_model() -> Path:
    """The vectors of our `rsvm-paper`, repeated or cut to the paper's number: only its cost means anything."""
    model, path = PaperModel.load(), _BUILD / "paper-sized.json"
    rows = np.arange(_PAPER_VECTORS) % len(model.centres)
    write_model(path, "rsvm-paper", vars(model) | {"centres": model.centres[rows], "weights": model.weights[rows]})
    return path


def _cross_compile(name: str, model: Path) -> Path:
    header = c_header(model, "left", SensorCalibration(), LegParameters())
    return build(_BUILD / name, header, *(f"{chip}.elf" for chip in _EMULATORS)).parent


def _section_bytes(folder: Path, chip: str, *prefixes: str) -> int:
    objects = sorted((folder / chip / "detector").glob("*.o"))
    listing = subprocess.run(["llvm-size-22", "-A", *objects], capture_output=True, text=True, check=True).stdout
    return sum(int(line.split()[1]) for line in listing.splitlines() if line.startswith(prefixes))


def _constant_bytes(folder: Path) -> int:
    """Every constant of the compiled detector, on the chip where they take more."""
    return max(
        _section_bytes(folder, chip, ".rodata", ".srodata", ".literal", ".data", ".sdata") for chip in _EMULATORS
    )


def _agreement(folder: Path, detector: RsvmDetector | PaperDetector, streams: list[Stream]) -> dict[str, float]:
    same = dict.fromkeys(_EMULATORS, 0)
    for _, time_s, gyro in streams:
        expected = python_detections(detector, time_s, gyro)["phase"]
        for chip, emulator in _EMULATORS.items():
            found = c_detections([*emulator, folder / f"{chip}.elf"], time_s, gyro)["phase"]
            same[chip] += int((found == expected).sum())
    return {chip: count / sum(len(stream.time_s) for stream in streams) for chip, count in same.items()}


def _instructions(folder: Path, chip: str, streams: list[Stream], samples: int, *qemu_options: str) -> list[int]:
    counts = []
    for _, time_s, gyro in (stream.middle(samples) for stream in streams):
        program = str(folder / f"{chip}.elf")
        found = count_instructions([*_EMULATORS[chip], *qemu_options], program, detector_input(time_s, gyro))
        if len(found) != len(time_s):
            sys.exit(f"error: QEMU's log for the {chip} shows {len(found)} samples of {len(time_s)}")
        counts += found
    return counts


def _check_counting(folder: Path, stream: Stream) -> None:
    """Counting whole blocks must give the same as running one instruction at a time."""
    for chip, (emulator, *_) in _EMULATORS.items():
        usage = subprocess.run([emulator, "-h"], capture_output=True, text=True).stdout
        stepwise = "-one-insn-per-tb" if "-one-insn-per-tb" in usage else "-singlestep"
        if _instructions(folder, chip, [stream], 2) != _instructions(folder, chip, [stream], 2, stepwise):
            sys.exit(f"error: the two ways to count the {chip}'s instructions differ")


def main() -> None:
    streams = list(_streams())
    print("Cross-compiling", file=sys.stderr)
    ours = _cross_compile("rsvm", model_path("rsvm"))
    paper = _cross_compile("rsvm-paper", model_path("rsvm-paper"))
    paper_sized = _cross_compile("paper-sized", _paper_sized_model())
    print("Comparing with Python", file=sys.stderr)
    agreement = _agreement(ours, RsvmDetector(), streams)
    paper_agreement = _agreement(paper, PaperDetector("left"), [one.middle(_RUN_WITH_PAPER_MODEL) for one in streams])
    print("Counting instructions", file=sys.stderr)
    _check_counting(ours, streams[0])
    on_esp32 = _instructions(ours, "esp32", streams, _COUNTED)
    on_c3 = _instructions(ours, "esp32c3", streams, _COUNTED_ON_C3)
    paper_mean, own_mean = (
        float(np.mean(_instructions(folder, "esp32", streams, _COUNTED_FOR_PAPER))) for folder in (paper_sized, ours)
    )
    figures = {
        "model_bytes": _constant_bytes(ours),
        "agreement": min(agreement.values()),
        "esp32_worst_instructions": max(on_esp32),
        "speedup_over_paper": round(paper_mean / own_mean, 1),
        **{f"{chip}_agreement": share for chip, share in agreement.items()},
        **{f"{chip}_code_bytes": _section_bytes(ours, chip, ".text") for chip in _EMULATORS},
        "esp32_mean_instructions": round(float(np.mean(on_esp32))),
        "esp32c3_worst_instructions": max(on_c3),
        "paper_sized_esp32_mean_instructions": round(paper_mean),
        "paper_sized_model_bytes": _constant_bytes(paper_sized),
        "rsvm_paper_agreement": min(paper_agreement.values()),
        "samples_compared": sum(len(stream.time_s) for stream in streams),
        "esp32_samples_counted": len(on_esp32),
        "esp32c3_samples_counted": len(on_c3),
        "recordings": sorted({stream.source for stream in streams}),
    }
    write_text(ROOT / "build" / "firmware-bench.json", json.dumps(figures, indent=1) + "\n")
    method = (
        f"Up to two minutes of a real recording from each of {', '.join(figures['recordings'])}. Agreement is with the "
        "Python detector, so it says nothing of accuracy. Instructions are not cycles, and no time was measured. The "
        "compilers are LLVM 22 for the ESP32 and GCC 12 for the C3, not Espressif's; the C3's count includes software "
        f"floats. The paper's size is {_PAPER_VECTORS:,} vectors, run with its shortcuts for the kernel. "
        "`build/firmware-bench.json` has more."
    )
    print_table(
        "Under QEMU", ("Figure", "Value"), ((words, f"{figures[key]:,}") for key, words in _SHOWN.items()), method
    )


if __name__ == "__main__":
    main()
