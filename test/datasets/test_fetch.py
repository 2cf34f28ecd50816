"""`gait-phase datasets`, on small sources that a server on loopback or a clone holds."""

import hashlib
import json
import os
import shutil
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote

import numpy as np
import pytest

from gait_phase_recordings import open_recording
from gait_phase_tools.datasets import download, folder, listing
from gait_phase_tools.datasets.catalogue import SETS
from gait_phase_tools.training.sources import gather_sources
from support.commands import gait_phase
from support.shared import ROOT

COMMIT = "1" * 40
WALK = "a walk.csv"
FILES = {
    WALK: b"t,gx,gy,gz,ax,ay,az\n" + b"".join(b"%f,90,0,0,0,0,1\n" % (row / 400) for row in range(400)),
    "p1/s01.txt": (b"1," * 44 + b"1\n") * 125,
    "p1/s02.txt": (b"2," * 44 + b"2\n") * 125,
}
LISTS = {
    "people": "subject,split,group\nann,train,healthy\nbob,test,stroke\n",
    "xio": f"name,subject,activity,start_s,samples,left_shoe,sources\nloop,bob,walk,0.5,100,0 0 1.5708,{WALK}\n",
    "dsads": "name,subject,activity,start_s,samples,position,rows_per_file,body,sources\n"
    "arm,ann,run,4,50,arm,125,0 0 0,p1/s{01..02}.txt\n",
}


def pin(lists, commit):
    contents = {WALK: FILES[WALK], "p1/s{01..02}.txt": FILES["p1/s01.txt"] + FILES["p1/s02.txt"]}
    files = {path: [len(content), hashlib.sha256(content).hexdigest()] for path, content in contents.items()}
    (lists / "sources.json").write_text(
        json.dumps({"commits": [{"repository": "lab/gait", "commit": commit, "files": files}]})
    )


@pytest.fixture
def data(tmp_path, monkeypatch):
    """An empty data folder, and lists of two small sets."""
    (lists := tmp_path / "lists").mkdir()
    for name, text in LISTS.items():
        (lists / f"{name}.csv").write_text(text)
    pin(lists, COMMIT)
    monkeypatch.setattr(listing, "LISTS", lists)
    monkeypatch.setattr(download, "_PAUSES_S", (0,))
    monkeypatch.setenv("GAIT_PHASE_DATA", str(tmp_path / "folder"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    return tmp_path / "folder"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server, asked = self.server, self.headers["Range"]
        path = unquote(self.path).removeprefix(f"/lab/gait/{COMMIT}/")
        server.requests.append((path, asked))
        if server.errors or path not in server.files:
            return self.send_error(server.errors.pop() if server.errors else 404)
        start = int(asked.removeprefix("bytes=").rstrip("-")) if asked and server.has_ranges else 0
        body = server.files[path][start:]
        self.send_response(206 if start else 200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body[: server.most_bytes])

    def log_message(self, *_):
        pass


@pytest.fixture
def server():
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        vars(server).update(files=dict(FILES), requests=[], errors=[], has_ranges=True, most_bytes=None)
        server.fetch = lambda *names: gait_phase(
            "datasets", "fetch", *names, "--mirror", f"http://127.0.0.1:{server.server_port}/"
        )
        threading.Thread(target=server.serve_forever, args=(0.005,)).start()
        yield server
        server.shutdown()


def assert_fails(ended, words):
    assert ended.status == 1 and ended.err.count("\n") == 1 and words in ended.err, ended.err


def test_sets_are_downloaded_once_credited_converted_and_indexed(data, server):
    assert server.fetch("dsads").status == 0
    ended = server.fetch("xio", "dsads")
    assert ended.status == 0 and all(words in ended.out for words in ("x-io Technologies", "MIT", "Already in"))
    assert sorted(path for path, _ in server.requests) == sorted(FILES)
    assert json.loads((data / "data/xio/credit.json").read_text())["sources"] == [
        f"https://github.com/lab/gait/tree/{COMMIT}"
    ]

    shoe = open_recording(data / "data/xio/loop.csv.gz").load()["left_shoe"]
    assert shoe.time_s == pytest.approx(np.arange(100) / 400)
    assert [*shoe.gyro[0], *shoe.accel[0]] == [0, 1.571, 0, 0, 0, 9.81]
    assert open_recording(data / "data/dsads/arm.csv.gz").load()["body"].accel[:, 0].tolist() == [1] * 25 + [2] * 25
    rows = [(row["set"], row["split"], row["group"], row["rate_hz"]) for row in folder.read_index(data / "data")]
    assert rows == [("xio", "test", "stroke", "400.0"), ("dsads", "train", "healthy", "25.0")]
    assert [(one.subject, one.position) for one in gather_sources([data / "data/index.csv"])] == [("ann", "arm")]

    (data / "data/xio/loop.csv.gz").unlink()
    assert server.fetch("xio").status == 0 and folder.is_whole(SETS["xio"], data)
    assert len(server.requests) == len(FILES) and len(folder.read_index(data / "data")) == 2


@pytest.mark.parametrize("has_ranges", [True, False])
def test_a_broken_download_leaves_no_set_and_resumes(data, server, has_ranges):
    server.most_bytes, server.has_ranges = 1000, has_ranges
    assert_fails(server.fetch("xio"), "run the command again")
    assert not (data / "data").exists()
    server.most_bytes = None
    assert server.fetch("xio").status == 0
    assert server.requests[-1] == (WALK, "bytes=1998-" if has_ranges else "bytes=999-")


def test_a_busy_server_is_asked_again_and_a_lost_file_stops_only_its_set(data, server):
    server.errors = [429]
    del server.files[WALK]
    assert_fails(server.fetch("xio", "dsads"), "404")
    assert [path for path, _ in server.requests].count(WALK) == 2
    assert [row["set"] for row in folder.read_index(data / "data")] == ["dsads"]


@pytest.mark.parametrize(
    "wrong", [FILES[WALK].replace(b"90", b"91"), FILES[WALK] * 2, b""], ids=["changed", "long", "empty"]
)
def test_a_changed_file_is_refused_and_not_kept(data, server, wrong):
    server.files[WALK] = wrong
    assert_fails(server.fetch("xio"), "checksum")
    server.files[WALK] = FILES[WALK]
    assert server.fetch("xio").status == 0


def test_a_folder_that_the_command_did_not_make_is_left_alone(data, server):
    (own := data / "data/xio/mine.csv").parent.mkdir(parents=True)
    own.touch()
    assert_fails(server.fetch("xio"), "was not made by this command")
    assert own.exists() and not server.requests


def test_an_index_keeps_the_rows_and_columns_of_others(data, server):
    (data / "data").mkdir(parents=True)
    (data / "data/index.csv").write_text("file;set;note\nmine.csv;lab;slow, uphill\nshort.csv\n")
    assert server.fetch("xio").status == 0
    assert [(row["set"], row["note"]) for row in folder.read_index(data / "data")] == [
        ("xio", ""),
        ("lab", "slow, uphill"),
        ("", ""),
    ]


@pytest.mark.parametrize(("name", "words"), [("xoi", "choose from agora"), ("hugadb", "no open licence")])
def test_a_wrong_name_is_refused_before_any_download(data, server, name, words):
    assert_fails(server.fetch("xio", name), words)
    assert not server.requests


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_a_clone_serves_from_its_files_or_its_history_and_nothing_is_downloaded(data, server, tmp_path):
    def git(*words):
        who = ["-c", "user.name=a", "-c", "user.email=a@example.org", "-c", "commit.gpgsign=false"]
        return subprocess.run(["git", "-C", clone, *who, *words], check=True, capture_output=True, text=True).stdout

    (clone := tmp_path / "clone").mkdir()
    assert_fails(server.fetch("xio", "--clone", clone / "typo"), "no such folder")
    assert_fails(server.fetch("xio", "--clone", clone), "give a clone of github.com/lab/gait")
    (clone / "p1").mkdir()
    for path, content in FILES.items():
        (clone / path).write_bytes(content)
    assert server.fetch("dsads", "--clone", tmp_path / "lists", "--clone", clone).status == 0

    for words in (["init"], ["add", "."], ["commit", "-m", "Add"]):
        git(*words)
    (clone / WALK).write_bytes(FILES[WALK].replace(b"\n", b"\r\n"))
    assert_fails(server.fetch("xio", "--clone", clone), "differs from its checksum")
    pin(listing.LISTS, git("rev-parse", "HEAD").strip())
    assert server.fetch("xio", "--clone", clone).status == 0
    assert not server.requests


def test_training_takes_the_data_folder_only_when_its_sets_are_whole(data, server, monkeypatch, tmp_path):
    monkeypatch.setattr(folder, "SETS", {name: SETS[name] for name in ("xio", "dsads")})
    train = ("train", "thigh-speed", "datasets:data", "--out", tmp_path / "model.json")
    assert_fails(gait_phase(*train), "`gait-phase datasets fetch dsads`")
    server.fetch("dsads")
    assert_fails(gait_phase(*train), f"{data / 'data/index.csv'}: states no speed")


def test_a_benchmark_fails_without_each_of_its_sets(tmp_path, monkeypatch):
    (tmp_path / "data/qmt").mkdir(parents=True)
    (tmp_path / "data/qmt/stand_then_walk.csv.gz").touch()
    (tmp_path / "data/index.csv").write_text("file,set\nqmt/stand_then_walk.csv.gz,qmt\nxio/long_walk.csv.gz,xio\n")
    script = (
        "from bench.common import *; print(len(index(set='qmt')), index(DAILY_LIFE, set='sfu')); index(split='test')"
    )
    settings = os.environ | {"GAIT_PHASE_DATA": str(tmp_path), "OPEN_SETS_ONLY": "1"}
    ended = subprocess.run([sys.executable, "-c", script], cwd=ROOT, env=settings, capture_output=True, text=True)
    assert ended.returncode == 1 and ended.stdout.startswith("Without sfu") and ended.stdout.endswith("1 []\n")
    assert "gait-phase datasets fetch agora" in ended.stderr and " xio " in ended.stderr and " qmt " not in ended.stderr

    monkeypatch.syspath_prepend(ROOT)
    monkeypatch.delenv("OPEN_SETS_ONLY", raising=False)
    from bench import common

    monkeypatch.setattr(common, "DAILY_LIFE", tmp_path / "daily_life")
    with pytest.raises(SystemExit, match="OPEN_SETS_ONLY=1"):
        common.need("hugadb")


def test_the_folder_is_the_setting_or_beside_the_checkout_or_the_cache(tmp_path, monkeypatch):
    monkeypatch.delenv("GAIT_PHASE_DATA", raising=False)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    assert ROOT.parent / "shared" == folder._BESIDE_CHECKOUT
    monkeypatch.setattr(folder, "_BESIDE_CHECKOUT", tmp_path)
    assert folder.data_folder() == tmp_path / "gait-phase/datasets"
    (tmp_path / "data").mkdir()
    (tmp_path / "data/index.csv").touch()
    assert folder.data_folder() == tmp_path
    monkeypatch.setenv("GAIT_PHASE_DATA", str(tmp_path / "mine"))
    assert folder.data_folder() == tmp_path / "mine"


def test_every_shipped_list_is_pinned_and_shown_and_the_models_know_no_other_set(tmp_path, monkeypatch):
    monkeypatch.setenv("GAIT_PHASE_DATA", str(tmp_path))
    shown = [line.split()[:5] for line in gait_phase("datasets", "list").out.splitlines()]
    assert ["agora", "10", "4", "74", "no"] in shown and set(SETS) <= {words[0] for words in shown if words}
    listed = {name: listing.entries(name) for name in SETS}
    for entries in listed.values():
        assert len({entry.name for entry in entries}) == len(entries) and all(entry.rotations_rad for entry in entries)
        assert {(len(one.commit), len(one.sha256)) for one in listing.sources_of(entries)} == {(40, 64)}
    trained = {name for name, entries in listed.items() if any(entry.person.split == "train" for entry in entries)}
    for model in (ROOT / "gait_phase_estimator/gait_phase_estimator/models").glob("*.json"):
        assert {source.split("/")[0] for source in json.loads(model.read_text())["sources"]} <= trained, model.name
