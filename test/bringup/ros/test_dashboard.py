"""The dashboard in a real browser, against real nodes and the simulated wearer.

The tests share one rig and run in order, as a session would: fit, tune, record, stop, and then the failures.
"""

import json
import os
import re
import signal
import sys
import time
from contextlib import contextmanager
from http.client import HTTPConnection
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import urlsplit

import pytest
from std_msgs.msg import String

from gait_phase_bringup.runner import describe
from gait_phase_common.ros.stamps import to_ns
from gait_phase_estimator.calibration import read_calibration
from gait_phase_msgs.msg import JointCommand, StimulationCommand
from gait_phase_recordings import open_recording
from support.processes import children
from support.ros import Graph

expect = pytest.importorskip("playwright.sync_api").expect
expect.set_options(timeout=30_000)

MARKUP = "<img src=x onerror=alert(1)> é &amp;"
RIG = """
/wearer: {ros__parameters: {sensors: [shoe], bouts: "stand:1,walk:100@1.2"}}
/left/bridge: {ros__parameters: {mode: "support.own_law:Push", blend_strides: 0.5}}
/right/bridge: {ros__parameters: {mode: fes, fes.intensity: [0.5], fes.test_burst_s: 0.3}}
"""
# Sets `seen` to when the text first shows in the element, on the clock that stamps the commands.
WATCH_FOR = """([selector, words]) => {
  window.seen = null;
  const look = () => document.querySelector(selector).innerText.includes(words) && (window.seen ??= Date.now());
  new MutationObserver(look).observe(document.body, { subtree: true, childList: true, attributes: true });
}"""


@pytest.fixture(scope="module")
def rig(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("dashboard")
    (folder / "rig.yaml").write_text(RIG)
    graph = Graph(folder)

    def run(nodes, *more):
        runner = [sys.executable, "-m", "gait_phase_bringup.runner", "sim", "params_file:=rig.yaml", *more]
        path = os.pathsep.join([str(Path(__file__).parents[2]), *filter(None, [os.environ.get("PYTHONPATH")])])
        return graph.run("env", f"PYTHONPATH={path}", *runner, "--only", nodes)

    try:
        rig = SimpleNamespace(folder=folder, graph=graph, browser=browser, faults=[])
        rig.bridges = run("left/bridge,right/bridge")
        rig.estimator = run("right/leg_estimator")
        rig.rest = run("wearer,left/leg_estimator", "dashboard:=127.0.0.1:0")
        graph.spin_until(lambda: re.search(r"http://\S+\n", rig.rest.log()))
        rig.address = re.search(r"http://\S+", rig.rest.log())[0]
        with opened(rig, rig.address, 1366, 768) as rig.page:
            yield rig
    finally:
        graph.close()


@contextmanager
def opened(rig, address, width, height):
    """Any error, dialogue or request to another host fails the test."""
    with rig.browser.new_page(viewport={"width": width, "height": height}, has_touch=True) as page:
        page.on("pageerror", rig.faults.append)
        page.on("console", lambda message: "Failed to load" in message.text or rig.faults.append(message.text))
        page.on("dialog", lambda dialog: (rig.faults.append(dialog.message), dialog.dismiss()))
        own = urlsplit(address).netloc
        page.on("request", lambda request: urlsplit(request.url).netloc == own or rig.faults.append(request.url))
        page.goto(address)
        yield page


@pytest.fixture
def page(rig):
    yield rig.page
    assert rig.faults == []


@contextmanager
def listening(rig, message_type, topic):
    messages = rig.graph.record(message_type, f"/sim/{topic}")
    subscription = list(rig.graph.node.subscriptions)[-1]
    yield messages
    rig.graph.node.destroy_subscription(subscription)


def request(rig, path, body=None, **headers):
    address = urlsplit(rig.address)
    connection = HTTPConnection(address.netloc, timeout=30)
    headers = {"Authorization": f"Bearer {address.fragment.removeprefix('token=')}"} | headers
    connection.request("GET" if body is None else "POST", path, body, headers)
    response = connection.getresponse()
    return response.status, json.loads(response.read())


def frame(rig):
    return request(rig, "/api/frame?view=tune")[1]


def refusal(rig, action, **arguments):
    now = frame(rig)
    usual = {"seen_s": now["now_s"], "side": "left", "revision": now["legs"]["left"]["settings"]["revision"]}
    return request(rig, f"/api/{action}", json.dumps(usual | arguments))[1].get("error", "")


def press(where, words):
    where.get_by_role("button", name=words, exact=True).click()


def wait_for_peak(rig, peak_nm):
    """Of the left ankle's commands in a second and a half, which is more than a stride."""
    with listening(rig, JointCommand, "left/command/joints") as commands:

        def is_there():
            return len(commands) > 150 and abs(min(each.effort_nm[0] for each in commands[-150:]) + peak_nm) < 0.1

        rig.graph.spin_until(is_there)


def test_putting_it_on_shows_each_sensor_and_saves_a_calibration(rig, page):
    for side in ("left", "right"):
        expect(page.locator(f"#{side}-shoe")).to_contain_text(re.compile(r"moving.*\d+ Hz.*like a shoe.*xyz, stated"))
    expect(page.locator("#next")).to_contain_text("Check left from right")
    page.get_by_label("Calibration's name").fill("Zoë")
    press(page, "Save calibration")
    expect(page.locator("#toast")).to_contain_text("Zoë.json")
    assert set(read_calibration(rig.folder / "Zoë.json")) == {"left_shoe", "right_shoe"}
    press(page, "Check the sides")
    expect(page.locator("#sides-verdict")).to_contain_text("Swing the left leg")


def test_nothing_acts_without_the_token_or_for_another_site_or_late(rig, page):
    for action in ("stop", "deactivate", "apply", "start_bag", "save_settings"):
        assert request(rig, f"/api/{action}", "{}", Authorization="Bearer wrong")[0] == 401
        assert request(rig, f"/api/{action}", "{}", Origin="http://other.example")[0] == 403
    assert request(rig, "/", Host="other.example")[0] == request(rig, "/api/frame", Host="other.example")[0] == 403
    assert request(rig, "/api/apply", "[")[0] == 400
    assert "came late" in refusal(rig, "deactivate", seen_s=frame(rig)["now_s"] - 3)
    assert "too large a step" in refusal(rig, "apply", changes={"push.help": 0.2})
    assert "from 0 to 1" in refusal(rig, "apply", changes={"push.help": float("nan")})
    assert "lets change" in refusal(rig, "apply", changes={"limits.max_torque_nm": 150})
    assert "changed meanwhile" in refusal(rig, "apply", changes={"push.help": 0.11}, revision=0)
    assert "start a bag first" in refusal(rig, "note", text="lost")
    output = frame(rig)["legs"]["left"]["output"]
    assert output["is_active"] and not output["is_latched"] and not frame(rig)["bag"]["is_ours"]


def test_a_users_law_is_drawn_then_tuned_a_step_at_a_time_on_every_page_saved_and_undone(rig, page):
    press(page, "Tune")
    control = page.locator("[data-name='push.help']")
    expect(control).to_contain_text("now 0.1 shares · 0 to 1<img src=x onerror=alert(1)> Share of 50 Nm.")
    page.get_by_label("push.help", exact=True).fill("0.4")
    expect(page.locator("#verdict")).to_contain_text("One step goes to help 0.14")
    wanted, present = page.evaluate(
        "['.wanted', '.present'].map(s => document.querySelector('path' + s).getBBox().height)"
    )
    assert wanted / present == pytest.approx(4, rel=0.02)
    wait_for_peak(rig, 5)

    press(page, "Apply one step")
    expect(control).to_contain_text("now 0.14 shares")
    wait_for_peak(rig, 7)
    with opened(rig, rig.address.partition("#")[0] + "?view=tune", 768, 1024) as tablet:
        expect(tablet.locator("[data-name='push.help']")).to_contain_text("now 0.14 shares")
        expect(tablet.locator("#token")).to_be_visible()
        expect(tablet.locator("#undo")).to_be_disabled()
        assert tablet.evaluate("scrollTo(0, 1e5), document.documentElement.scrollWidth") == 768
        expect(tablet.locator("#stop")).to_be_in_viewport(ratio=1)

        page.get_by_label("Settings' name").fill("Zoë")
        press(page, "Save settings")
        expect(page.locator("#toast")).to_contain_text("Zoë.yaml")
        started = {
            node.path: node.parameters for node in describe("live", [f"params_file:={rig.folder}/Zoë.yaml"]).nodes
        }
        assert started["left/bridge"]["push.help"] == 0.14 and started["right/bridge"]["fes.intensity"] == [0.5]
        assert started["left/leg_estimator"]["calibration"] == str(rig.folder / "Zoë.json")

        press(page, "Undo")
        expect(tablet.locator("[data-name='push.help']")).to_contain_text("now 0.1 shares")


def test_two_rises_cannot_follow_at_once_nor_can_an_undo_jump(rig):
    def intensity():
        return frame(rig)["legs"]["right"]["settings"]["controls"][0]["value"]

    def ask(action, **arguments):
        return refusal(
            rig, action, side="right", revision=frame(rig)["legs"]["right"]["settings"]["revision"], **arguments
        )

    assert ask("apply", changes={"fes.intensity": [0.2]}) == ""
    assert ask("preview", changes={"fes.intensity": [0.31]}) == ""  # so that judging it takes none of the pause
    assert ask("undo") == ""
    assert intensity() == [0.3]
    assert "between two rises" in ask("apply", changes={"fes.intensity": [0.31]})


def test_a_bag_takes_notes_as_text_while_the_page_shows_strides_and_the_scorecard(rig, page):
    press(page, "Record")
    page.get_by_label("Bag's name").fill("walk 1")
    press(page, "Start bag")
    expect(page.locator("#recording")).to_be_visible()
    with listening(rig, String, "notes") as notes:
        press(page, "Watch")
        expect(page.locator("#left-watch .facts")).to_contain_text("Walking")
        expect(page.locator("#right-watch .cycles .trace").first).to_be_attached()
        expect(page.locator("#right-watch .score")).to_contain_text(re.compile(r"of the swing. (100|[5-9]\d)"))
        press(page, "Record")
        page.get_by_label("Note", exact=True).fill(MARKUP)
        press(page, "Add note")
        rig.graph.spin_until(lambda: notes)
    assert [note.data for note in notes] == [MARKUP]
    expect(page.locator("#journal")).to_contain_text(MARKUP)
    press(page, "End bag")
    expect(page.locator("#toast")).to_contain_text("Ended the bag")
    assert set(open_recording(rig.folder / "walk 1").sensors) == {"left_shoe", "right_shoe"}
    press(page, "Put it on")
    expect(page.locator("#sides-verdict")).to_contain_text("Not clear")  # both legs walked


def test_one_touch_gives_the_safe_state_within_300_ms(rig, page):
    card = page.locator("#left-output")
    page.evaluate("addEventListener('pointerdown', () => window.touched = Date.now(), true)")
    page.evaluate(WATCH_FOR, ["#left-output", "Stopped"])
    with listening(rig, JointCommand, "left/command/joints") as commands:
        rig.graph.spin_until(lambda: commands and not commands[-1].safe_state)
        page.locator("#stop").tap()
        page.wait_for_function("() => window.seen")
        touched_ms, seen_ms = page.evaluate("[touched, seen]")
        rig.graph.spin_until(lambda: to_ns(commands[-1].header.stamp) / 1e6 > seen_ms + 200)
    last_unsafe_ms = max(to_ns(each.header.stamp) / 1e6 for each in commands if not each.safe_state)
    print(f"safe after {last_unsafe_ms + 10 - touched_ms:.0f} ms, shown after {seen_ms - touched_ms} ms")
    assert last_unsafe_ms < seen_ms < touched_ms + 300 and commands[-1].effort_nm[0] == 0
    expect(page.locator("#right-output")).to_contain_text("Stopped")

    press(card, "Deactivate")
    press(card, "Reset")
    expect(card).to_contain_text("Inactive")
    press(card, "Activate")
    expect(card).to_contain_text("Commanding")


def test_a_lost_connection_hides_every_value_within_a_second_and_changes_nothing(rig, page):
    [dashboard] = children(rig.rest.pid)
    page.evaluate(WATCH_FOR, ["header", "No connection"])
    frozen_ms = 1000 * time.time()
    os.kill(dashboard, signal.SIGSTOP)
    try:
        page.wait_for_function("() => window.seen")
        assert page.evaluate("seen") - frozen_ms < 1000
        assert page.locator("main").inner_text() == ""
        wait_for_peak(rig, 5)
    finally:
        os.kill(dashboard, signal.SIGCONT)
    expect(page.locator("#lost")).to_be_hidden()


def test_the_page_says_which_node_was_killed(rig, page):
    card = page.locator("#right-output")
    press(page, "Watch")
    rig.estimator.kill()
    press(card, "Reset")
    expect(card).to_contain_text(re.compile("The estimator is silent.*No gait estimate arrives"))
    expect(page.locator("#right-watch .facts dd")).to_have_text(["–"] * 5)  # noqa: RUF001
    expect(page.locator("#left-watch .facts")).to_contain_text("Walking")

    # With no walk to serve, a burst is allowed.
    with listening(rig, StimulationCommand, "right/command/stimulation") as commands:
        rig.graph.spin_until(lambda: commands)
        press(card, "Test burst")
        rig.graph.spin_until(lambda: commands[-1].intensity[0] == 0.3)

    rig.bridges.kill()
    expect(page.locator("#left-output")).to_contain_text("Bridge silent")
    page.locator("#stop").tap()
    expect(page.locator("#toast")).to_contain_text("No bridge has confirmed the stop")
