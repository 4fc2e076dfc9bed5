"""Runs the examples of the manual's pages, as they are printed there."""

import json
import os
import re
import subprocess
import sys
import time
from pathlib import Path
from xml.etree import ElementTree

import pytest
from test_package import RATE_HZ, tone, write

DOCS = Path(__file__).parents[2] / "docs"

pytestmark = pytest.mark.skipif(
    not {"LOUDLINE_COMMAND", "LOUDLINE_VST3"} <= os.environ.keys(),
    reason="needs LOUDLINE_COMMAND and LOUDLINE_VST3",
)


def examples(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.DOTALL)


@pytest.fixture
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(os.environ["LOUDLINE_COMMAND"]).parent), prepend=os.pathsep)
    Path("Loudline.vst3").symlink_to(os.environ["LOUDLINE_VST3"])
    write("mix.wav", tone(-23) * 2**15)


@pytest.mark.parametrize(("dbfs", "failures"), [(-23, 0), (-20, 1)])
def test_the_build_servers_job(project, dbfs, failures):
    Path("renders").mkdir()
    write("renders/a & b.wav", tone(dbfs) * 2**15)
    [job] = examples("check-a-folder.md", "yaml")
    [line] = re.findall(r"- (loudline .*)", job)
    assert subprocess.run(line, shell=True, check=False).returncode == failures
    report = ElementTree.parse(re.findall(r"junit: (.*)", job)[0])
    assert [case.get("name") for case in report.iter("testcase")] == ["renders/a & b.wav"]
    assert len(list(report.iter("failure"))) == failures


@pytest.mark.parametrize(("dbfs", "status"), [(-20, 0), (-23, 1)])
def test_the_test_that_renders_and_asserts(project, dbfs, status):
    write("mix.wav", tone(dbfs) * 2**15)
    [example] = examples("check-a-folder.md", "python")
    Path("test_render.py").write_text(example)
    assert subprocess.run([sys.executable, "-m", "pytest", "-q"], check=False).returncode == status


def test_the_python_pages_examples(project):
    script = "\n".join(examples("python.md", "python"))
    printed = subprocess.run([sys.executable, "-c", script], check=True, capture_output=True, text=True)
    assert printed.stdout.count("Passes EBU R 128") == 2 and printed.stdout.count("-23.0") == 3
    assert os.listdir("reports") == ["mix.json"]


def test_a_render_is_reported_with_no_call_and_each_has_its_own_name_and_spec(project, monkeypatch):
    import pedalboard

    monkeypatch.setenv("LOUDLINE_REPORT_DIR", "reports")
    plugin = pedalboard.load_plugin("Loudline.vst3", plugin_name="Loudline")
    reports = {}
    for spec in ["acx", "streaming", "nothing"]:
        monkeypatch.setenv("LOUDLINE_SPEC", spec)
        monkeypatch.setenv("LOUDLINE_REPORT_NAME", f"../{spec}")
        plugin(tone(-23, 5.05).T.astype("float32"), RATE_HZ)
        path, deadline = Path(f"reports/.._{spec}.json"), time.monotonic() + 60
        while not path.exists() and time.monotonic() < deadline:
            time.sleep(0.05)
        reports[spec] = json.loads(path.read_text())
    # A sine's RMS is 3.01 dB under its peak.
    assert reports["acx"]["rms_dbfs"] == pytest.approx(-26.01, abs=0.02)
    assert reports["acx"]["duration_s"] == 5.05
    assert len(reports["streaming"]["verdicts"]) == 7
    assert "there is no spec" in reports["nothing"]["error"]
    assert len(os.listdir("reports")) == 3
