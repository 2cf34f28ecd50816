"""IMU-Net in torch: a U-Net that pools along time alone."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import torch
from torch import nn

from gait_phase_estimator.shoe.imu_net.windows import AXES


def _double_convolution(inputs: int, outputs: int) -> nn.Sequential:
    layers = []
    for channels in (inputs, outputs):
        layers += [nn.Conv2d(channels, outputs, 3, padding=1), nn.BatchNorm2d(outputs), nn.ReLU(inplace=True)]
    return nn.Sequential(*layers)


class ImuNet(nn.Module):
    """Windows (batch, axis, column) in; scores of stance and of swing (batch, 2, column) out.

    Spatial-first, the axes are the rows of a one-channel image; temporal-first, the channels of a one-row image.
    """

    def __init__(self, widths: Sequence[int], pooling: int, spatial_first: bool) -> None:
        super().__init__()
        self.spatial_first = spatial_first
        span = (1, pooling)
        narrowing = list(pairwise(reversed(widths)))
        self.encoders = nn.ModuleList(
            _double_convolution(*pair) for pair in pairwise([1 if spatial_first else AXES, *widths])
        )
        # Rounding up pads each level that the pooling does not divide.
        self.pool = nn.MaxPool2d(span, ceil_mode=True)
        self.ups = nn.ModuleList(nn.ConvTranspose2d(wide, narrow, span, span) for wide, narrow in narrowing)
        self.decoders = nn.ModuleList(_double_convolution(2 * narrow, narrow) for _, narrow in narrowing)
        self.classes = nn.Conv2d(widths[0], 2, 1)

    def forward(self, windows: Any) -> Any:
        features = self.encoders[0](windows.unsqueeze(1 if self.spatial_first else 2))
        skipped = []
        for encoder in self.encoders[1:]:
            skipped.append(features)
            features = encoder(self.pool(features))
        for up, decoder, skip in zip(self.ups, self.decoders, reversed(skipped), strict=True):
            features = decoder(torch.cat([skip, up(features)[..., : skip.shape[-1]]], dim=1))
        return self.classes(features).float().mean(dim=2)
