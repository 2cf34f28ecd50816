import pytest

from gait_phase_common.errors import InputError
from gait_phase_common.parameter_files import read_parameter_file

CLEAN = """\
# Gr\u00f6\u00dfe
/**:
  ros__parameters: &shared
    gain: 1e-3
    on: TRUE
    shoe: {mounting: xyz, label: "12"}
left:
  bridge:
    ros__parameters:
      <<: *shared
      gain: 2  # stronger
      joints: [hip, knee]
/*/estimator:
  ros__parameters:
    shoe.mounting: zxy
"""
SHARED = {"gain": 0.001, "on": True, "shoe.mounting": "xyz", "shoe.label": "12"}


@pytest.fixture
def read(tmp_path):
    def read_text(text, encoding="utf-8"):
        (tmp_path / "lab.yaml").write_bytes(text.encode(encoding))
        return read_parameter_file(tmp_path / "lab.yaml")

    return read_text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", " \t\n\n"])
def test_each_node_gets_its_values_however_the_file_was_saved(encoding, line_end, read):
    file = read(CLEAN.replace("\n", line_end), encoding)
    assert file.values_for("/replay") == file.values_for("/lab/left/estimator") == SHARED
    assert file.values_for("/left/bridge") == SHARED | {"gain": 2, "joints": ["hip", "knee"]}
    assert file.values_for("/right/estimator") == SHARED | {"shoe.mounting": "zxy"}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CLEAN.replace("    on:", "\ton:"), "line 5 has a tab"),
        (CLEAN.replace("on:", "gain:"), "line 5: 'gain' is given twice"),
        (CLEAN.replace("on: TRUE", "shoe.label: a"), "'shoe.label' is given twice"),
        (CLEAN.replace("TRUE", ""), "line 5: 'on' has no value"),
        (CLEAN.replace("xyz", "\u00fc"), "line 6.*UTF-8"),
        ("bridge:\n  gain: 1\n", "'gain' must lie under.*ros__parameters"),
        ("ros__parameters:\n  gain: 1\n", "under a node's name"),
        ("a: &a\n  b: *a\n", "refers to itself"),
        ("a: [1\n", "is not YAML"),
        ("# nothing\n", "is empty"),
    ],
)
def test_a_fault_is_named_with_its_line(text, cause, read):
    with pytest.raises(InputError, match=rf"lab\.yaml: .*{cause}"):
        read(text, "cp1252")
