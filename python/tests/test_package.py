"""The package as it is installed. `cargo xtask test-python` runs this, and sets LOUDLINE_COMMAND."""

import json
import os
import pickle
import subprocess
import sys
import threading
import wave

import loudline
import numpy as np
import pytest

RATE_HZ = 48_000


def tone(dbfs=-23.0, length_s=5.0):
    """A 997 Hz sine in both channels, whose loudness in LUFS is its level in dBFS."""
    sine = 10 ** (dbfs / 20) * np.sin(2 * np.pi * 997 * np.arange(int(length_s * RATE_HZ)) / RATE_HZ)
    return np.stack([sine, sine], axis=1)


def write(path, samples):
    with wave.open(str(path), "wb") as file:
        file.setparams((samples.shape[1], 2, RATE_HZ, 0, "NONE", ""))
        file.writeframes(samples.astype("<i2").tobytes())
    return path


@pytest.fixture
def noise():
    swell = np.linspace(500, 5000, 8 * RATE_HZ)[:, None]
    return (np.random.default_rng(0).normal(size=(8 * RATE_HZ, 2)) * swell).astype(np.int16)


@pytest.mark.skipif("LOUDLINE_COMMAND" not in os.environ, reason="needs LOUDLINE_COMMAND")
def test_files_arrays_and_the_meter_give_the_commands_numbers(tmp_path, noise):
    def of_command(*flags):
        words = [os.environ["LOUDLINE_COMMAND"], "--json", *flags, path]
        return json.loads(subprocess.run(words, capture_output=True, check=False).stdout)

    path = write(tmp_path / "é.wav", noise)
    report = loudline.check(path, ["acx", "streaming"], from_=1, to="0:06", strict=True)
    assert report.to_dict() == of_command("--spec=acx", "--spec=streaming", "--from=1", "--to=6", "--strict")
    meter = loudline.Meter(RATE_HZ)
    for block in np.array_split(noise, 777):
        meter.process(block)
    whole, of_array = of_command(), loudline.check(noise, rate=RATE_HZ)
    for name in ["integrated_lufs", "loudness_range_lu", "true_peak_dbtp", "max_short_term_lufs"]:
        assert of_array[name] == whole[name] == round(getattr(meter.readings(final=True), name), 2)


@pytest.mark.parametrize(
    "audio",
    [
        tone(),
        tone().astype(">f4"),
        np.asfortranarray(tone()),
        tone()[::-1, ::-1],
        np.repeat(tone(), 2, axis=0)[::2],
        np.round(tone() * 2**15).astype(np.int16),
        np.round(tone() * 2**31).astype(np.int32),
        np.round(tone() * 2**7 + 128).astype(np.uint8),
    ],
)
def test_any_type_and_strides_read_alike_and_the_array_is_left_alone(audio):
    before = audio.copy()
    report = loudline.check(audio, "ebu-r128", rate=RATE_HZ)
    assert report.integrated_lufs == pytest.approx(-23, abs=0.05)
    assert report.passed and report.verdict.checks[0].result == "pass"
    assert np.array_equal(audio, before) and pickle.loads(pickle.dumps(report)) == report


def test_mono_is_3_lu_down_and_only_a_spec_that_holds_is_passed():
    mono = tone()[:, 0]
    assert loudline.check(mono, rate=RATE_HZ).integrated_lufs == pytest.approx(-26.01, abs=0.02)
    assert loudline.check(mono, "ebu-r128", rate=RATE_HZ, dual_mono=True).passed
    assert not loudline.check(mono, "ebu-r128", rate=RATE_HZ).passed
    assert not loudline.check(tone(), rate=RATE_HZ).passed
    broken = tone()
    broken[1000] = np.nan
    assert loudline.check(broken, "ebu-r128", rate=RATE_HZ).verdict.result == "not_assessed"


def test_each_fault_has_its_exception(tmp_path, noise):
    good = write(tmp_path / "good.wav", noise)
    (tmp_path / "cut.wav").write_bytes(good.read_bytes()[:50_000])
    (tmp_path / "text.wav").write_text("words " * 100)
    for source, options, exception, words in [
        (tmp_path / "missing.wav", {}, loudline.UnreadableError, "missing.wav"),
        (tmp_path / "cut.wav", {}, loudline.DamagedError, "cut.wav"),
        (tmp_path / "text.wav", {}, loudline.NotAudioError, "text.wav"),
        (good, {"spec": "ebu"}, loudline.SpecError, "ebu-r128"),
        (good, {"layout": "sideways"}, loudline.RequestError, "sideways"),
        (good, {"strict": "no"}, loudline.RequestError, "True or False"),
        (good, {"track": 1, "channels": "1-2"}, loudline.RequestError, "neither"),
        (good, {"meters": "vu,gu"}, loudline.RequestError, "'gu': give one of all, vu"),
        (good, {"html": "a.html"}, TypeError, "html"),
        (noise.T, {"rate": RATE_HZ}, loudline.RequestError, r"audio\.T"),
        (noise, {}, loudline.RequestError, "rate"),
        (noise, {"rate": RATE_HZ, "from_": 1}, loudline.RequestError, "slice"),
        (noise, {"rate": RATE_HZ, "layout": "5.1"}, loudline.RequestError, "6 channels"),
        (noise.astype(np.int64), {"rate": RATE_HZ}, loudline.RequestError, "full scale"),
    ]:
        with pytest.raises(exception, match=words):
            loudline.check(source, **options)
    with pytest.raises(loudline.RequestError, match=r"audio\.T"):
        loudline.Meter(RATE_HZ).process(noise.T)


@pytest.mark.skipif(sys.platform == "win32", reason="needs a named pipe")
def test_other_threads_run_during_a_check(tmp_path, noise):
    """The check waits for a pipe that this thread fills, which it could not do without the GIL."""
    os.mkfifo(tmp_path / "pipe.wav")
    reports = []
    thread = threading.Thread(target=lambda: reports.append(loudline.check(tmp_path / "pipe.wav")))
    thread.start()
    (tmp_path / "pipe.wav").write_bytes(write(tmp_path / "a.wav", noise).read_bytes())
    thread.join()
    assert reports[0].frames == len(noise)


def test_a_report_cannot_be_asserted():
    with pytest.raises(TypeError, match=r"\.passed"):
        assert loudline.check(tone(-10.0), "ebu-r128", rate=RATE_HZ)


ENDLESS_PIPE = """
import os, signal, sys, threading, time, loudline
os.mkfifo("pipe.wav")
def fill():
    header = open("a.wav", "rb").read(40)
    with open("pipe.wav", "wb", buffering=0) as pipe:
        pipe.write(header[:4] + b"\\xff" * 4 + header[8:] + b"\\xff" * 4)
        while True:
            pipe.write(bytes(1 << 16))
            time.sleep(0.001)
threading.Thread(target=fill, daemon=True).start()
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs a named pipe")
def test_ctrl_c_acts_while_a_stem_is_read(tmp_path, noise):
    write(tmp_path / "a.wav", noise)
    # A shell's background job inherits a Ctrl-C that is ignored.
    script = "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
    script += "threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()\n"
    script += "loudline.check('a.wav', stem='pipe.wav')"
    words = [sys.executable, "-c", ENDLESS_PIPE + script]
    run = subprocess.run(words, cwd=tmp_path, capture_output=True, timeout=30, check=False)
    assert b"KeyboardInterrupt" in run.stderr


def test_python_exits_cleanly_while_a_thread_checks(tmp_path, noise):
    write(tmp_path / "a.wav", np.tile(noise, (20, 1)))
    script = """
import threading, time, loudline
class Slow:
    def __del__(self, sleep=time.sleep):
        sleep(1)
slow = Slow()
def check():
    while True:
        loudline.check("a.wav", meters="all")
threading.Thread(target=check, daemon=True).start()
time.sleep(0.1)
"""
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, timeout=60, check=True)


def test_normalize_writes_a_copy_or_says_why_not(tmp_path):
    path = write(tmp_path / "a.wav", tone() * 2**15)
    refused = loudline.normalize(path, tmp_path / "out", target=-3, true_peak="−6")
    assert not refused.passed and not refused.normalize.written and not (tmp_path / "out").exists()
    report = loudline.normalize(path, tmp_path / "out", target=-16, true_peak=-1.5, limit=True)
    assert report.passed and report.normalize.gain_db == pytest.approx(7, abs=0.02)
    assert loudline.check(tmp_path / "out" / "a.wav").integrated_lufs == pytest.approx(-16, abs=0.02)
    with pytest.raises(FileExistsError):
        loudline.normalize(path, tmp_path / "out", "ebu-r128")
    with pytest.raises(loudline.RequestError, match="the formats are"):
        loudline.normalize(path, tmp_path / "out", "ebu-r128", format="mp5")
    with pytest.raises(TypeError, match="limit"):
        loudline.check(path, limit=3)


def test_a_report_has_a_page_that_outlives_pickling():
    report = loudline.check(tone(), "ebu-r128", rate=RATE_HZ)
    for page in [report.html(), pickle.loads(pickle.dumps(report)).html()]:
        assert "Passes EBU R 128" in page and "<svg" in page
