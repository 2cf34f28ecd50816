import json

from support.manual import follow


def test_a_shank_stimulates_a_dropped_foot(tmp_path):
    follow("drop-foot.md", tmp_path)
    trial = json.loads((tmp_path / "report/metrics.json").read_text())["recordings"]["trial"]
    scorecard = trial["commands"]["recorded"]["left"]["stretches"][0]["scorecard"]
    # A busy computer may cost a swing, since this runs in real time.
    assert scorecard["swings_served"]["of"] >= 2 and scorecard["swings_served"]["percent"] >= 50
    assert scorecard["rest_stimulated"]["percent"] == 0
