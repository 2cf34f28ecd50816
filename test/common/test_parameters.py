import math
from dataclasses import dataclass, field

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gait_phase_common.parameters import ParameterError, Parameters, from_values, parameter


@dataclass(frozen=True)
class Inner(Parameters):
    peak_nm: float = parameter(0.0, "Peak.", unit="Nm", limits=(0, 80))


@dataclass(frozen=True)
class Outer(Parameters):
    side: str = parameter("left", "Side.", choices=("left", "right"))
    channels: tuple[int, ...] = parameter((1,), "Channels.", limits=(1, 8))
    inner: Inner = field(default_factory=Inner)


@given(st.floats() | st.integers(-100, 100))
def test_a_number_is_accepted_exactly_within_its_range(value):
    if math.isfinite(value) and 0 <= value <= 80:
        assert from_values(Outer, {"inner.peak_nm": value}).inner.peak_nm == value
    else:
        with pytest.raises(ParameterError, match=r"'inner\.peak_nm'.*from 0 to 80 Nm"):
            from_values(Outer, {"inner.peak_nm": value})


@pytest.mark.parametrize(
    "values",
    [{"side": "up"}, {"side": 1}, {"channels": 1}, {"channels": [9]}, {"channels": [1.5]}, {"channels": [True]}],
)
def test_a_wrong_value_is_named(values):
    with pytest.raises(ParameterError, match=next(iter(values))):
        Outer(**values)
