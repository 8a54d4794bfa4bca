"""What users stored with each release still opens whole. Never change a folder of tests/releases: add another."""

import json
import shutil
from types import SimpleNamespace

import pytest
from lab import COMPLETED, ROOT, Run, read_csv

RELEASES = sorted(path for path in (ROOT / "tests/releases").iterdir() if path.is_dir())


@pytest.fixture(params=RELEASES, ids=lambda path: path.name)
def kept(request, lab):
    """A copy, since SQLite and the report may write beside what they read."""
    return shutil.copytree(request.param, lab.folder / "kept")


def assert_holds(now, then, where):
    """All that was there is unchanged. Objects may have gained keys."""
    if isinstance(then, dict):
        for key, value in then.items():
            assert key in now, f"{where} has lost {key}"
            assert_holds(now[key], value, f"{where}.{key}")
    elif isinstance(then, list):
        assert len(now) == len(then), where
        for index, pair in enumerate(zip(now, then)):
            assert_holds(*pair, f"{where}[{index}]")
    else:
        assert now == (pytest.approx(then) if isinstance(then, float) else then), where


def test_its_commands_give_what_they_gave(lab, kept):
    for command, then in json.loads((kept / "outputs.json").read_text()).items():
        now = lab.start(*command.split()).expect(COMPLETED).stdout
        if isinstance(then, str):
            assert then in now, command
        else:
            assert_holds(json.loads(now), then, command)


def test_its_recording_exports_whole(lab, kept):
    streams = json.loads((kept / "outputs.json").read_text())["info kept/recording --json"]["streams"]
    for form in ("csv", "wav", "edf", "xdf", "bids"):
        lab.start("export", "kept/recording", "--format", form, "--out", f"as.{form}").expect(COMPLETED)
    for stream in streams:
        if stream["kind"] != "audio":
            assert len(read_csv(lab.folder / f"as.csv/{stream['name']}.csv")) == stream["samples"], stream["name"]
    lab.start("report", "kept/recording", "--out", "again.html").expect(COMPLETED)
    assert "co2-limit" in (lab.folder / "again.html").read_text()


def test_a_new_recording_has_its_views_and_its_protocol_still_runs(lab, kept):
    def columns(run):
        query = "SELECT m.name AS view, c.name FROM sqlite_master AS m, pragma_table_info(m.name) AS c WHERE m.name NOT GLOB '*_log'"
        return {(row["view"], row["name"]) for row in Run.sql(run, query)}

    fresh = lab.run(kept / "protocol.yaml", "sim", "--speed", 5, "--unattended").expect(COMPLETED)
    assert columns(SimpleNamespace(folder=kept / "recording")) <= columns(fresh)
