from contextlib import nullcontext

import pytest

from exo_controller_bridge.outputs.base import OutputError
from exo_controller_bridge.outputs.opensourceleg_actuators import require_library


@pytest.mark.parametrize(("version", "works"), [("3.4.1", False), ("3.5.0", True), ("3.10rc1", True), ("4.0.0", False)])
def test_a_version_that_cannot_work_is_named_with_the_one_to_install(tmp_path, monkeypatch, version, works):
    (tmp_path / "opensourceleg-0.dist-info").mkdir()
    (tmp_path / "opensourceleg-0.dist-info" / "METADATA").write_text(f"Name: opensourceleg\nVersion: {version}\n")
    monkeypatch.syspath_prepend(tmp_path)
    with nullcontext() if works else pytest.raises(OutputError, match=rf"{version} is not supported; on Python 3\.11"):
        require_library()
