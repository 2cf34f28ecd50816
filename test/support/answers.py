"""What `gait-phase estimate` answers in a few cases, thinned to a size that can be kept for each release."""

from support.commands import gait_phase
from support.shared import shared_path
from support.surface import read_rows

_EVERY_STATES = 40
_STATE_COLUMNS = ("time_s", "side", "activity", "cycle", "confidence")

# The words are relative to a release's folder, or else name a reference recording.
CASES = {
    "shipped models": ("day.csv.gz",),
    "calibration": ("day.csv.gz", "--calibration", "calibration.json"),
    "cycle and speed models": ("day.csv.gz", "--params", "own-models.yaml"),
    "rsvm model": ("day.csv.gz", "--model", "rsvm.json"),
    "rsvm-paper model": ("day.csv.gz", "--detector", "rsvm-paper", "--model", "rsvm-paper.json"),
    "imu-net model": ("day.csv.gz", "--detector", "imu-net", "--model", "imu-net.onnx"),
    "real shoe": ("data/agora/h1_1_0.csv.gz",),
    "real shoes and thighs": ("data/qmt",),
    "real thigh": ("data/ryu",),
}


def answer(case, out):
    """Call it in the release's folder."""
    recording, *options = CASES[case]
    if recording.startswith("data/"):
        path = shared_path(recording)
        recording = min(path.glob("*.csv.gz")) if path.is_dir() else path
    ended = gait_phase("estimate", recording, *options, "--out", out)
    assert ended.status == 0, ended.err
    (folder,) = out.iterdir()
    return {
        "states": [[row[name] for name in _STATE_COLUMNS] for row in read_rows(folder / "state.csv")[::_EVERY_STATES]],
        "events": [[row["time_s"], row["side"], row["event"]] for row in read_rows(folder / "events.csv")],
        "speeds": [row["speed_mps"] for row in read_rows(folder / "strides.csv")],
    }
