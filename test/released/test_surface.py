"""A program written against a release keeps working."""

import json

import pytest

from support import surface


@pytest.mark.parametrize("part", surface.WITHOUT_ROS)
@pytest.mark.parametrize("release", surface.RELEASES, ids=lambda path: path.name)
def test_nothing_released_is_gone_or_changed(release, part):
    released = surface.read_json(release / "surface.json")[part.__name__]
    assert released and not surface.missing(released, json.loads(json.dumps(part())))


@pytest.mark.parametrize(
    ("today", "complaints"),
    [
        ({"Stride": {"fields": ["start_s"], "mean": 1}, "new": 2}, 0),
        ({"Stride": {"fields": ["start_s", "rise_m"]}}, 1),
        ({"Stride": {}}, 1),
    ],
)
def test_the_comparison_admits_new_names_but_no_new_field(today, complaints):
    assert len(surface.missing({"Stride": {"fields": ["start_s"]}}, today)) == complaints
