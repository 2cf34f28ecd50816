"""Training IMU-Net with torch, and writing it as ONNX."""

import io
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import onnx
import torch
from torch.nn import functional

from gait_phase_common.files import atomic_path
from gait_phase_estimator.shoe.imu_net.model import INPUT, OUTPUT, metadata
from gait_phase_estimator.shoe.imu_net.windows import AXES, Grid
from gait_phase_tools.training.imu_net_examples import WINDOWS_A_CLIP, Examples
from gait_phase_tools.training.imu_net_network import ImuNet
from gait_phase_tools.training.tracks import Track


class Rate(NamedTuple):
    """`streams_hz` are the sensor rates to train on, and `softness_s` is how far an event's label is spread."""

    grid: Grid
    pooling: int
    streams_hz: Sequence[float]
    softness_s: float


RATES = {
    "ordinary": Rate(Grid(100, 12), 4, (28, 33, 40, 50, 60, 100, 100, 100, 128, 200, 200), 0.008),
    "20hz": Rate(Grid(20, 4), 2, (15, 17, 19, 20, 20, 20, 20, 20, 22, 25, 30), 0.016),
}
WIDTHS = {"imu-net": (8, 16, 32, 64, 128), "u-net": (64, 128, 256, 512, 1024)}
SPATIAL_FIRST = {"spatial-first": True, "temporal-first": False}

_BATCH = 32
_POOL_CLIPS = 400
_UPDATES_A_SIMULATED_TRACK = 100
_PEAK_LEARNING_RATE = 0.01
_FORECAST_WEIGHT = 0.5
_ONNX_OPSET = 17

Progress = Callable[[range], Iterable[int]]


def train(
    tracks: Sequence[Track],
    out: Path,
    seed: int,
    provenance: Mapping[str, Any],
    progress: Progress = iter,
    *,
    rate: str = "ordinary",
    order: str = "spatial-first",
    widths: str = "imu-net",
    updates: int,
) -> ImuNet:
    """Write one model file, and return the network that it holds."""
    torch.manual_seed(seed)
    torch.set_num_threads(1)  # the same sums in the same order
    grid, pooling, streams_hz, softness_s = RATES[rate]
    network = ImuNet(WIDTHS[widths], pooling, SPATIAL_FIRST[order])
    with atomic_path(out) as partial:  # an output that cannot be written is refused before the long part
        simulated = 1 + updates // _UPDATES_A_SIMULATED_TRACK
        examples = Examples(tracks, simulated, grid, streams_hz, softness_s, np.random.default_rng(seed))
        _fit(network, examples, grid, updates, progress)
        record = {**provenance, "order": order, "widths": WIDTHS[widths], "pooling": pooling}
        partial.write_bytes(_as_onnx(network, grid, record))
    return network


def _fit(network: ImuNet, examples: Examples, grid: Grid, updates: int, progress: Progress) -> None:
    pool = torch.from_numpy(np.stack([examples.draw() for _ in range(min(_POOL_CLIPS, updates))]))
    weights = torch.tensor([1.0] * grid.rate_hz + [_FORECAST_WEIGHT] * grid.padding)
    weights[round(0.9 * grid.rate_hz) :] *= 3  # the live phase comes from these few columns
    network.to(memory_format=torch.channels_last)
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=0.05, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(
        optimiser, _PEAK_LEARNING_RATE, updates, pct_start=0.07, anneal_strategy="linear", cycle_momentum=False
    )
    for update in progress(range(updates)):
        pool[update % len(pool)] = torch.from_numpy(examples.draw())
        batch = pool[torch.randint(len(pool), (_BATCH,)), torch.randint(WINDOWS_A_CLIP, (_BATCH,))]
        with torch.autocast("cpu", enabled=torch.cpu._is_avx512_bf16_supported()):
            scores = network(batch[:, :AXES])
        targets = batch[:, AXES]
        loss = functional.binary_cross_entropy_with_logits(
            scores[:, 1] - scores[:, 0], targets.nan_to_num(), weights * targets.isfinite()
        )
        optimiser.zero_grad()
        loss.backward()
        torch.nn.utils.clip_grad_norm_(network.parameters(), 0.5, foreach=True)
        optimiser.step()
        schedule.step()
    network.to(memory_format=torch.contiguous_format).eval()


def _as_onnx(network: ImuNet, grid: Grid, record: Mapping[str, Any]) -> bytes:
    exported = io.BytesIO()
    with warnings.catch_warnings():
        # The newer exporter needs a further package, and writes the paths of source files into the model.
        warnings.simplefilter("ignore")
        torch.onnx.export(
            network,
            (torch.zeros(1, AXES, sum(grid)),),
            exported,
            input_names=[INPUT],
            output_names=[OUTPUT],
            opset_version=_ONNX_OPSET,
            dynamo=False,
        )
    model = onnx.load_from_string(exported.getvalue())
    onnx.helper.set_model_props(model, metadata(grid, record))
    return model.SerializeToString()
