"""IMU-Net (Sui, Chen, Shiang and Chang, 2020): stance and swing by segmenting the last second of a shoe's signals."""

import os

# onnxruntime's official builds report their use to Microsoft unless this is set before they load.
os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")
