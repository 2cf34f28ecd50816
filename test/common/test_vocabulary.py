"""The messages and the firmware cannot import the vocabulary, so they are held to it."""

import re

from gait_phase_common.vocabulary import Activity, Event, Phase, Task
from support.shared import ROOT


def constants(message, prefix=""):
    text = (ROOT / "gait_phase_msgs" / "msg" / f"{message}.msg").read_text()
    return {name: int(number) for name, number in re.findall(rf"uint8 {prefix}(\w+)=(\d+)", text)}


def numbers(words):
    return {word.name: word.value for word in words}


def test_the_messages_number_the_words_alike():
    assert constants("GaitState", "ACTIVITY_") == numbers(Activity)
    assert constants("GaitState", "PHASE_") == constants("DiscretePhase", "PHASE_") == numbers(Phase)
    for prefix, words in (("ACTIVITY_", Activity), ("PHASE_", Phase), ("TASK_", Task)):
        assert constants("LegState", prefix) == numbers(words)
    assert constants("GaitEvent", "EVENT_") == numbers(Event)


def test_the_firmware_numbers_the_words_alike():
    text = (ROOT / "firmware" / "detector" / "gait_types.h").read_text()
    phases, events = (re.findall(r"GAIT_(\w+)", members) for members in re.findall(r"enum \{(.*?)\}", text))
    assert [Phase[name] for name in phases] == [0, 1, 2, 3]
    assert [Event[name] for name in events[1:]] == [1, 2, 3]
