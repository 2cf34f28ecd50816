"""Training a sensor's cycle network with torch."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np
import torch
from torch.nn import functional

from gait_phase_common.samples import Array, ImuSeries
from gait_phase_common.vocabulary import Activity, Event
from gait_phase_estimator.segments import describe
from gait_phase_estimator.sensor import network
from gait_phase_estimator.sensor.ticks import ticks_of
from gait_phase_tools.offline.truth import sample_contact, sample_truth, steps_from_events
from gait_phase_tools.training import cycle_examples as column
from gait_phase_tools.training.cycle_examples import Examples
from gait_phase_tools.training.tracks import TRACK_RATE_HZ, Track

_UNITS = 64
_LSTM_PARTS = ("weight_ih", "weight_hh", "bias_ih", "bias_hh")
_BATCH = 32
_POOL = 1536
_NEW_EXAMPLES_AN_UPDATE = 6
_PEAK_LEARNING_RATE = 6e-3
_LOADED_WEIGHT = 1.5  # calling a loaded leg free is the worse error
_SELF_LABEL_AT = 0.35
_SELF_LABEL_ERROR = 0.04


def _has_bfloat16() -> bool:
    return bool(getattr(torch.cpu, "_is_avx512_bf16_supported", lambda: False)())


class _Network(torch.nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.lstm = torch.nn.LSTM(network.INPUTS, _UNITS, 2, batch_first=True)
        self.dense = torch.nn.Linear(_UNITS, _UNITS)
        self.output = torch.nn.Linear(_UNITS, network.OUTPUTS)
        with torch.no_grad():
            self.lstm.weight_ih_l0 *= 2
            for bias in (self.lstm.bias_ih_l0, self.lstm.bias_ih_l1):
                bias[_UNITS : 2 * _UNITS] = torch.linspace(0, 3, _UNITS)  # memories from a tick to a stride
            self.output.bias[network.LOG_ERROR] = -3

    def forward(self, inputs: Any, memory: Any = None) -> Any:
        # Twice as fast where the processor has it.
        with torch.autocast("cpu", enabled=_has_bfloat16()):
            hidden, memory = self.lstm(inputs, memory)
        return self.output(torch.tanh(self.dense(hidden.float()))), memory

    def start_from(self, model: network.CycleModel) -> None:
        """The inverse of `arrays`."""
        values: dict[str, Array] = {}
        for name, matrix in (("dense", model.dense), ("output", model.output)):
            values |= {f"{name}.weight": matrix[:-1].T, f"{name}.bias": matrix[-1]}
        for layer, matrix in enumerate(model.lstms):
            i, f, o, g = np.hsplit(matrix, 4)
            gates = np.hstack([i, f, g, o])
            parts = gates[: -_UNITS - 1].T, gates[-_UNITS - 1 : -1].T, gates[-1], 0 * gates[-1]
            values |= {f"lstm.{name}_l{layer}": part for name, part in zip(_LSTM_PARTS, parts, strict=True)}
        self.load_state_dict({name: torch.tensor(value).nan_to_num() for name, value in values.items()})

    def arrays(self) -> dict[str, Array]:
        """In the layout of `CycleModel`."""
        values = {name: value.detach().double().numpy() for name, value in self.named_parameters()}
        arrays = {name: np.vstack([values[f"{name}.weight"].T, values[f"{name}.bias"]]) for name in ("dense", "output")}
        for layer in range(2):
            weight_in, weight_memory, bias_in, bias_memory = (values[f"lstm.{name}_l{layer}"] for name in _LSTM_PARTS)
            i, f, g, o = np.hsplit(np.vstack([weight_in.T, weight_memory.T, bias_in + bias_memory]), 4)
            arrays[f"lstm_{layer + 1}"] = np.hstack([i, f, o, g])
        return arrays


def _loss(outputs: Any, examples: Any) -> Any:
    def known(target: int) -> tuple[Any, Any]:
        mask = examples[..., target].isfinite()
        return outputs[mask], examples[..., target][mask]

    out, activity = known(column.ACTIVITY)
    total = functional.cross_entropy(out[:, network.ACTIVITY], activity.long(), reduction="sum", label_smoothing=0.005)
    out, phase = known(column.PHASE)
    total += 0.5 * functional.cross_entropy(out[:, network.PHASE], phase.long(), reduction="sum")
    out, misaligned = known(column.MISALIGNED)
    total += 0.5 * functional.binary_cross_entropy_with_logits(out[:, network.MISALIGNED], misaligned, reduction="sum")
    out, contact = known(column.CONTACT)
    total += functional.binary_cross_entropy_with_logits(
        out[:, network.CONTACT], contact, reduction="sum", pos_weight=torch.tensor(_LOADED_WEIGHT)
    )
    out, rate_hz = known(column.RATE_HZ)
    total += (out[:, network.LOG_RATE] - rate_hz.log()).abs().sum()
    out, speed_mps = known(column.SPEED_MPS)
    total += ((out[:, network.SPEED] - speed_mps).abs() / (0.5 + 0.5 * speed_mps)).sum()
    out, cycle = known(column.CYCLE)
    point = out[:, network.CYCLE]
    miss = (point - torch.stack([(math.tau * cycle).cos(), (math.tau * cycle).sin()], dim=1)).square().sum(dim=1)
    total += (2.5 * (miss + 0.003).sqrt() + 1.5 * miss).sum()
    error = ((torch.atan2(point[:, 1], point[:, 0]).detach() / math.tau - cycle + 0.5) % 1 - 0.5).abs()
    # The likelihood of a Laplace distribution, whose scale is the mean size of the error.
    total += 0.1 * (out[:, network.LOG_ERROR] + (error + 0.001) * (-out[:, network.LOG_ERROR]).exp()).sum()
    return total / (examples.shape[0] * examples.shape[1])


def _self_labelled(model: _Network, segment: str, track: Track) -> Track:
    """Give a walk or run that has no events the heel strikes of which the half-trained network is sure."""
    gaits = (track.activity == Activity.WALKING) | (track.activity == Activity.RUNNING)
    if track.steps or not gaits.any():
        return track
    sample_s = np.arange(len(track.signals)) / TRACK_RATE_HZ
    time_s, values = ticks_of(ImuSeries(sample_s, track.signals[:, :3], track.signals[:, 3:] + track.gravity))
    with torch.no_grad():
        outputs = model(torch.tensor(network.encode(describe(segment), values), dtype=torch.float32))[0].numpy()
    cosine, sine = outputs[:, network.CYCLE].T
    strides = np.maximum.accumulate(np.unwrap(np.arctan2(sine, cosine)) / math.tau)
    strikes_s = np.interp(np.arange(math.ceil(strides[0]), strides[-1]), strides, time_s)
    stride_s = np.diff(strikes_s)
    regular = len(stride_s) > 4 and np.mean(np.abs(stride_s / np.median(stride_s) - 1) < 0.25) > 0.9
    if not regular or np.exp(np.median(outputs[:, network.LOG_ERROR])) > _SELF_LABEL_ERROR:
        return track
    running = bool((track.activity == Activity.RUNNING).any())
    steps = steps_from_events([(strike_s, Event.HEEL_STRIKE) for strike_s in strikes_s], running)
    return replace(
        track, steps=steps, cycle=sample_truth(sample_s, steps).cycle, contact=sample_contact(sample_s, steps)
    )


@contextmanager
def _without_subnormals() -> Iterator[None]:
    """They slow an LSTM's gradients. The setting is the processor's, so it must not outlast the training."""
    torch.set_flush_denormal(True)
    try:
        yield
    finally:
        torch.set_flush_denormal(False)


@_without_subnormals()
def fit_cycle_network(
    segment: str,
    tracks: Sequence[Track],
    seed: int,
    updates: int,
    progress: Callable[[range], Iterable[int]] = iter,
    start: network.CycleModel | None = None,
) -> dict[str, Array]:
    torch.manual_seed(seed)
    torch.set_num_threads(1)  # the same sums in the same order
    rng = np.random.default_rng(seed)
    examples = Examples(segment, tracks, rng)
    pool = np.stack([examples.draw() for _ in range(min(_POOL, _BATCH * updates))])
    model = _Network()
    if start:
        model.start_from(start)
    optimiser = torch.optim.AdamW(model.parameters(), weight_decay=0.03)
    schedule = torch.optim.lr_scheduler.OneCycleLR(
        optimiser, _PEAK_LEARNING_RATE, updates, pct_start=0.1, final_div_factor=30
    )
    memory = None
    for update in progress(range(updates)):
        if update == round(_SELF_LABEL_AT * updates):
            examples.recorded = [_self_labelled(model, segment, track) for track in examples.recorded]
        for slot in range(update * _NEW_EXAMPLES_AN_UPDATE, (update + 1) * _NEW_EXAMPLES_AN_UPDATE):
            pool[slot % len(pool)] = examples.draw()
        batch = torch.from_numpy(pool[rng.choice(len(pool), _BATCH, replace=False)])
        outputs, memory = model(batch[..., : network.INPUTS], memory)
        # Some streams start with the memory of another, which teaches the network to find its feet again.
        kept = torch.rand(1, _BATCH, 1) < 0.3
        memory = tuple(part.detach().float().clamp(-20, 20) * kept for part in memory)
        optimiser.zero_grad()
        _loss(outputs, batch).backward()
        torch.nn.utils.clip_grad_norm_(model.parameters(), 1.0)
        optimiser.step()
        schedule.step()
    return model.arrays()
