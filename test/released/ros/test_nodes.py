import json

import pytest

from support import surface


@pytest.mark.parametrize("part", surface.WITH_ROS)
@pytest.mark.parametrize("release", surface.RELEASES, ids=lambda path: path.name)
def test_no_released_topic_or_parameter_is_gone_or_changed(release, part):
    released = surface.read_json(release / "surface.json")[part.__name__]
    assert released and not surface.missing(released, json.loads(json.dumps(part())))
