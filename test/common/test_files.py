import pytest

from gait_phase_common.errors import InputError
from gait_phase_common.files import atomic_path, write_text


def test_a_failed_write_keeps_the_old_file_and_leaves_nothing(tmp_path):
    output = tmp_path / "out.csv"
    output.write_text("old")
    with pytest.raises(RuntimeError), atomic_path(output) as partial:
        partial.write_text("half")
        raise RuntimeError
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_an_input_is_not_overwritten_under_another_name(tmp_path):
    source = tmp_path / "walk.csv"
    source.write_text("data")
    (tmp_path / "link").symlink_to(tmp_path)
    with pytest.raises(InputError, match="overwrite the input"):
        write_text(tmp_path / "link" / "walk.csv", "result", [source])
    assert source.read_text() == "data"
