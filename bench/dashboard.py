"""What the dashboard costs: the estimators' latency with and without it, its CPU, and its memory over ten minutes."""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from array import array
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np
from playwright.sync_api import sync_playwright

from bench.common import print_table
from bench.live_rig import NAMESPACE, RATE_HZ, Processes, Walker, feeding, keep_to_this_computer, runner, stamp_ns_of
from gait_phase_common.vocabulary import SIDES
from gait_phase_msgs.msg import GaitState

_RIG = "/*/bridge: {ros__parameters: {mode: ankle_exo, autostart: true, ankle_exo.peak_torque_nm: 20}}\n"
_BROWSER_FLAGS = (
    *("--headless", "--no-sandbox", "--no-first-run", "--remote-debugging-port=0", "--window-size=1366,900"),
    *(f"--disable-{name}" for name in ("gpu", "quic", "background-networking", "component-update", "sync")),
)
_IS_LIVE = "!!document.querySelector('body:not(.lost) #right-watch canvas:not([hidden])')"
_SETTLE_S = 4.0
_FULL_AFTER_S = 150.0  # it keeps two minutes of signals
_CLOSED, _ELSEWHERE, _HERE = "No dashboard", "Open, not drawn here (as on a tablet)", "Open, drawn on this computer"


class _Latencies:
    """From a shoe's message to its gait state, while a thread feeds the rig."""

    def __init__(self) -> None:
        self._sent_ns: dict[int, int] = {}
        self._found_ms: array[float] | None = None

    def on_send(self, stamp_ns: int) -> None:
        if self._found_ms is not None:
            self._sent_ns[stamp_ns] = time.perf_counter_ns()

    def on_answer(self, data: bytes) -> None:
        now_ns, found_ms = time.perf_counter_ns(), self._found_ms
        if (sent_ns := self._sent_ns.get(stamp_ns_of(data))) and found_ms is not None:
            found_ms.append((now_ns - sent_ns) / 1e6)

    def median_ms(self, seconds: float) -> float:
        time.sleep(_SETTLE_S)
        self._sent_ns, self._found_ms = {}, (found_ms := array("d"))
        time.sleep(seconds)
        self._found_ms = None
        return float(np.median(found_ms))


@contextmanager
def _walking_rig() -> Iterator[_Latencies]:
    latencies, over = _Latencies(), threading.Event()
    with ExitStack() as cleanup:
        rig_file = Path(cleanup.enter_context(tempfile.TemporaryDirectory()), "rig.yaml")
        rig_file.write_text(_RIG)
        processes = cleanup.enter_context(Processes([runner(f"params_file:={rig_file}")]))
        feeder = cleanup.enter_context(feeding(Walker("stand:1,walk:120,stand:1")))
        for side in SIDES:
            feeder.listen(GaitState, f"{side}/gait/state", latencies.on_answer)
        feeder.wait_for(processes)

        def feed() -> None:
            while not over.is_set():
                feeder.feed(0.5, latencies.on_send)

        thread = threading.Thread(target=feed)
        thread.start()
        cleanup.callback(thread.join)
        cleanup.callback(over.set)
        time.sleep(2 * _SETTLE_S)
        yield latencies


@contextmanager
def _dashboard() -> Iterator[tuple[Processes, str]]:
    """With the address of its busiest view."""
    with Processes([["gait_phase_bringup.dashboard", "--port=0", f"--namespace={NAMESPACE}"]]) as process:
        while not (address := re.search(r"http://\S+\n", process.printed())):
            process.check()
            time.sleep(0.2)
        yield process, urlsplit(address[0])._replace(query="view=watch").geturl()


class _Browser:
    """Chromium with the page open. No tool stays attached, since following each request would be much of its work."""

    def __init__(self, program: str, address: str) -> None:
        # As root it would put itself ahead of the rig, which a user's browser cannot.
        as_a_user = ["setpriv", "--bounding-set=-sys_nice", "--inh-caps=-sys_nice"] if os.geteuid() == 0 else []
        self._command = [*as_a_user, program, *_BROWSER_FLAGS, address]

    def __enter__(self) -> "_Browser":
        self._profile = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        command = [*self._command, f"--user-data-dir={self._profile.name}"]
        self._process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        self._port_file = Path(self._profile.name, "DevToolsActivePort")
        while not (self._port_file.exists() and self._port_file.read_text()):
            if self._process.poll() is not None:
                sys.exit("the browser has ended")
            time.sleep(0.2)
        self.heap_mb()
        return self

    def __exit__(self, *_: object) -> None:
        self._process.terminate()
        self._process.wait()
        self._profile.cleanup()

    def heap_mb(self) -> float:
        """It ends the benchmark unless the page is live, and draws."""
        with sync_playwright() as playwright:
            port = self._port_file.read_text().split()[0]
            context = playwright.chromium.connect_over_cdp(f"http://127.0.0.1:{port}").contexts[0]
            page = context.pages[0] if context.pages else context.wait_for_event("page")
            tools, deadline_s = context.new_cdp_session(page), time.monotonic() + 60
            # Not by a locator, whose script would stay in the heap each time.
            while not tools.send("Runtime.evaluate", {"expression": _IS_LIVE})["result"].get("value"):
                if time.monotonic() > deadline_s:
                    sys.exit("the page is not live")
                time.sleep(0.2)
            tools.send("HeapProfiler.collectGarbage")
            return float(tools.send("Runtime.getHeapUsage")["usedSize"] / 1e6)


@contextmanager
def _asking_for_frames(address: str) -> Iterator[None]:
    frames = urlsplit(address)._replace(path="/api/frame", fragment="").geturl()
    with Processes([["bench.ask_for_frames", frames]]) as process:
        yield
        process.check()


def _print_latency(latencies: _Latencies, program: str, rounds: int, seconds: float) -> None:
    """In turns, so that a change in the machine's load falls on all alike."""
    closed_ms = [latencies.median_ms(seconds)]
    open_ms: dict[str, list[float]] = {_ELSEWHERE: [], _HERE: []}
    for number in range(rounds):
        with _dashboard() as (_, address):
            for name in (_ELSEWHERE, _HERE)[:: -1 if number % 2 else 1]:
                with _Browser(program, address) if name == _HERE else _asking_for_frames(address):
                    open_ms[name].append(latencies.median_ms(seconds))
        closed_ms.append(latencies.median_ms(seconds))
    around_ms = np.convolve(closed_ms, (0.5, 0.5), "valid")
    rows = [[_CLOSED, f"{np.median(closed_ms):.2f}", "", ""]]
    for name, medians_ms in open_ms.items():
        rises = 100 * (medians_ms / around_ms - 1)
        spread = "{:+.0f} to {:+.0f}".format(*np.percentile(rises, (25, 75)))
        rows.append([name, f"{np.median(medians_ms):.2f}", f"{np.median(rises):+.1f}", spread])
    method = (
        f"A simulated walker's shoes and thighs at {RATE_HZ} Hz, in {rounds} rounds of {seconds:g} s. Each rise is "
        f"over the stretches with no dashboard just before and after. Those ranged from {min(closed_ms):.2f} to "
        f"{max(closed_ms):.2f} ms; a wide range means that the computer was busy with something else."
    )
    print_table("The estimators' latency", ["Page", "Median, ms", "Rise, %", "Its quartiles"], rows, method)


def _print_load(program: str, minutes: float) -> None:
    with _dashboard() as (process, address), _Browser(program, address) as browser:
        started_s = last_s = time.monotonic()
        last_cpu_s, rows = process.cpu_s(), []
        for at_s in np.arange(_FULL_AFTER_S, 60 * minutes + 1, _FULL_AFTER_S):
            time.sleep(max(started_s + at_s - time.monotonic(), 0))
            now_s, cpu_s = time.monotonic(), process.cpu_s()
            heap_mb = browser.heap_mb()
            share = (cpu_s - last_cpu_s) / (now_s - last_s)
            rows.append([f"{at_s / 60:g}", f"{100 * share:.1f}", f"{process.resident_mb():.1f}", f"{heap_mb:.1f}"])
            last_s, last_cpu_s = now_s, cpu_s
    header = ["Minute", "CPU, % of a core", "Resident, MB", "The page's heap, MB"]
    print_table("The dashboard's process, with the page open on Watch", header, rows)


def main(rounds: int, seconds: float, minutes: float) -> None:
    if not (program := shutil.which("chromium") or shutil.which("google-chrome")):
        sys.exit("error: it needs chromium on PATH")
    keep_to_this_computer()
    with _walking_rig() as latencies:
        if rounds:
            _print_latency(latencies, program, rounds, seconds)
        if minutes:
            _print_load(program, minutes)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=10, help="of the latency")
    parser.add_argument("--seconds", type=float, default=5.0, help="measured in each stretch")
    parser.add_argument("--minutes", type=float, default=10.0, help="of CPU and memory")
    main(**vars(parser.parse_args()))
