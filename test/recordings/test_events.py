import pytest

from gait_phase_common.errors import InputError
from gait_phase_common.vocabulary import Event
from gait_phase_recordings import ReferenceEvent, read_events, write_events

CLEAN = "time_s,side,event\n0.5,left,heel_strike\n0.75,right,heel_off\n1.25,left,toe_off\n"
EVENTS = [
    ReferenceEvent(0.5, "left", Event.HEEL_STRIKE),
    ReferenceEvent(0.75, "right", Event.HEEL_OFF),
    ReferenceEvent(1.25, "left", Event.TOE_OFF),
]


@pytest.fixture
def read(tmp_path):
    def read_text(text, encoding="utf-8"):
        (tmp_path / "walk.events.csv").write_bytes(text.encode(encoding))
        return read_events(tmp_path / "walk.csv")

    return read_text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        CLEAN.rstrip(),
        "Schritte f\u00fcr Lauf 3\r\n\r\n" + CLEAN.replace(",", ";").replace(".", ",").replace("\n", "\r\n"),
        CLEAN.replace("_", " ").replace(",", "\t").upper(),
        "Event,Foot,Time (ms),note\nTO,L,1250,x\n# checked\nHS,L,500\nHO,R,750,\n\n",
        CLEAN.replace("time_s", "time"),
        CLEAN.replace("left", "Left foot").replace("right", "right_shoe"),
        CLEAN + "1.25,left,toe_off\n",
        CLEAN + "1.5,le",
        CLEAN + "1.5,left,heel_",
    ],
)
def test_events_as_people_save_them_give_the_clean_result(text, encoding, read):
    assert read(text, encoding) == EVENTS


@pytest.mark.parametrize("per_second", [1, 10**3, 10**6, 10**9])
def test_times_since_the_epoch_need_no_unit(per_second, read):
    rows = "".join(f"{(1.7e9 + time_s) * per_second:f},{side},{event.word}\n" for time_s, side, event in EVENTS)
    times_s = [event.time_s - 1.7e9 for event in read("timestamp,side,event\n" + rows)]
    assert times_s == pytest.approx([event.time_s for event in EVENTS], abs=1e-6)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CLEAN + "2,middle,toe_off\n", "line 5.*left or right"),
        (CLEAN + "2,left,jump\n", "line 5.*'jump'"),
        (CLEAN + "nan,left,toe_off\n", "line 5.*not a time"),
        (CLEAN + "2,left\n", "do not fit the header: 5"),
        (CLEAN.replace("0.5,", "soon,"), "'soon' for its time"),
        (CLEAN.replace("0.5,", ","), "'' for its time"),
        ("time,side,event\n500,left,hs\n1600,left,hs\n", "time_ms"),
        ("time_s,event\n0.5,heel_strike\n", "side"),
    ],
)
def test_an_event_in_doubt_is_named_and_never_dropped(text, cause, read):
    with pytest.raises(InputError, match=rf"walk\.events\.csv: .*{cause}"):
        read(text)


@pytest.mark.parametrize("name", ["a.1.csv", "a.1.CSV.gz", "a.1.mcap", "a.1.db3.zstd", "a.1", "a.1/metadata.yaml"])
def test_events_lie_beside_a_recording_of_any_format(name, tmp_path):
    assert read_events(tmp_path / name) is None
    write_events(tmp_path / "a.1.csv", EVENTS)
    assert (tmp_path / "a.1.events.csv").read_text() == CLEAN
    assert read_events(tmp_path / name) == EVENTS
