import os
import time

import numpy as np
import pytest

from gait_phase_common.samples import ImuSeries
from gait_phase_common.vocabulary import Activity, Phase
from gait_phase_estimator.estimates import GaitState, LegUpdate
from gait_phase_recordings import open_recording, write_bag
from gait_phase_tools.evaluation.assessment import Assessment
from gait_phase_tools.evaluation.document import make_document, make_entry
from gait_phase_tools.evaluation.estimates import LegEstimates
from gait_phase_tools.evaluation.figures import Figures
from gait_phase_tools.report.page import render_page, render_recording
from support.commands import gait_phase, read_metrics, write_walk

MARKUP = "<img src=x onerror=alert(1)>\"'&amp;{{7}}<!--<script>"
SECTIONS = {
    "Signals, phases and events",
    "Phase portrait",
    "Cycle error",
    "Timing errors",
    "Confusion matrix",
    "Speed and strides",
    "Left-right symmetry",
    "Detectors side by side",
    "Worst strides",
}


@pytest.fixture
def page(browser):
    """Any error, dialogue or request for another file fails the test."""
    page, faults = browser.new_page(viewport={"width": 1280, "height": 900}), []
    page.on("pageerror", faults.append)
    page.on("console", lambda message: faults.append(message.text))
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: "/report.html" in request.url or faults.append(request.url))
    yield page
    page.close()
    assert faults == []


@pytest.fixture(scope="module")
def report(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    walk = write_walk(folder / f"{MARKUP}.csv", ["left_shoe", "left_thigh", "right_shoe"], events=True)
    with (folder / f"{MARKUP}.events.csv").open("a") as events:
        events.write("99,left,toe_off\n")
    thigh = write_walk(folder / os.fsdecode(b"thigh\xe9.csv"), ["right_thigh"])
    assert gait_phase("evaluate", walk, thigh, folder / f"{MARKUP}-absent.csv", "--out", folder).status == 1
    return folder / "report.html"


def view_s(page):
    page.wait_for_selector("article:visible output:has-text('to')")
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    start, _, end, _ = page.locator("article:visible output").inner_text().split()
    return float(start), float(end)


def picture(page):
    return page.locator("article:visible canvas").evaluate("canvas => canvas.toDataURL()")


def test_markup_in_a_name_stays_text_everywhere(page, report):
    page.goto(report.as_uri())
    view_s(page)
    assert page.locator("article:visible h2").inner_text() == MARKUP
    for place in ("nav", "article:visible .warnings", "body > .warnings"):
        assert MARKUP in page.locator(place).inner_text()
    assert page.locator("img").count() == 0


def test_every_part_is_there_with_or_without_a_reference(page, report):
    page.goto(report.as_uri())
    assert set(page.locator("article:visible h3").all_inner_texts()) >= SECTIONS
    figures = read_metrics(report.parent)["recordings"][MARKUP]["detectors"]["rsvm"]
    assert f"{figures['cycle']['rmse_percent']:.1f} %" in page.locator("article:visible .tiles").inner_text()
    assert page.locator("article:visible svg").count() == 10
    page.locator("nav a").last.click()
    page.wait_for_selector("#recording-2 output:has-text('to')")
    assert set(page.locator("article:visible h3").all_inner_texts()) >= SECTIONS
    assert "without a reference" in page.locator("article:visible header").inner_text()
    assert not {"nan", "NaN", "None"} & set(page.locator("body").inner_text().split())


def test_the_signals_zoom_and_move(page, report):
    page.goto(report.as_uri())
    start_s, end_s = view_s(page)
    before = picture(page)
    page.get_by_role("button", name="Zoom in").click()
    assert np.diff(view_s(page)) == pytest.approx((end_s - start_s) / 2, abs=0.02)
    assert picture(page) != before
    page.locator("article:visible canvas").hover()
    zoomed = page.locator("article:visible output").inner_text()
    page.mouse.wheel(0, -300)
    page.wait_for_selector(f"article:visible output:not(:text-is('{zoomed}'))")
    start_s, end_s = view_s(page)
    assert end_s - start_s < 4
    page.mouse.down()
    page.mouse.move(200, 450)
    page.mouse.up()
    assert view_s(page)[0] > start_s + 0.3
    page.get_by_role("button", name="Show all").click()
    assert view_s(page) == pytest.approx((0, 13.5), abs=0.02)
    worst = page.locator("article:visible button.link").first
    worst.click()
    start_s, end_s = view_s(page)
    assert start_s < float(worst.inner_text().split()[2]) < end_s < start_s + 6


def test_commands_and_notes_are_on_the_timeline(page, tmp_path):
    with write_bag(tmp_path / "bag") as bag:
        for _, sample in open_recording(write_walk(tmp_path / "walk.csv")).samples():
            bag.write_imu("left_shoe", sample)
            if abs(sample.time_s - 8) < 0.001:
                bag.write("/notes", 8, bag.types["std_msgs/msg/String"](MARKUP))
    (tmp_path / "rig.yaml").write_text("/**/bridge: {ros__parameters: {mode: prosthesis}}")
    assert gait_phase("evaluate", tmp_path / "bag", "--out", tmp_path, "--params", tmp_path / "rig.yaml").status == 0
    page.add_init_script(
        "window.written = new Set(); const pen = CanvasRenderingContext2D.prototype, write = pen.fillText;"
        "pen.fillText = function (words, x, y) { written.add(words); write.call(this, words, x, y); };"
    )
    page.goto((tmp_path / "report.html").as_uri())
    view_s(page)
    assert MARKUP in page.locator(".log").inner_text() and page.locator("img").count() == 0
    assert "Standing time with the knee supported" in page.locator(".output").inner_text()
    page.locator(".log button").click()
    assert view_s(page) == (5, 11)
    assert {MARKUP, "rehearsed", "stiffness", "— knee"} <= set(page.evaluate("[...written]"))


def test_an_hour_stays_small_and_quick(page, tmp_path):
    time_s, track = np.arange(360_000) / 100, LegEstimates()
    for at_s in time_s.tolist():
        phase = Phase.SWING if at_s / 1.13 % 1 > 0.6 else Phase.INITIAL_STANCE
        track.add(LegUpdate(GaitState(at_s, Activity.WALKING, phase, 0, at_s / 1.13 % 1, 1, 1, 1)))
    noise = np.random.default_rng(0).normal(0, 3, (len(time_s), 3))
    found = Assessment(tmp_path, sensors={"left_shoe": ImuSeries(time_s, noise, noise)}, span_s=(0, 3600))
    found.tracks, found.figures = {"rsvm": {"left": track}}, {"rsvm": {"left": Figures()}}
    entry, path = make_entry(found), tmp_path / "report.html"
    path.write_text(render_page(make_document({"hour": entry}, {}, []), [render_recording("hour", found, entry)]))
    assert path.stat().st_size < 2e6
    page.goto(path.as_uri())
    view_s(page)
    started_s = time.monotonic()
    page.get_by_role("button", name="Show all").click()
    assert view_s(page) == (0, 3600)
    assert time.monotonic() - started_s < 10
    # Every column holds several strides, so the strip of phases is of one colour along its top.
    top_row = "c => [...new Uint32Array(c.getContext('2d').getImageData(200, TITLE + RATES + 2, 800, 1).data.buffer)]"
    assert len(set(page.locator("canvas").evaluate(top_row))) == 1
