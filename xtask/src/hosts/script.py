"""Does with a VST3 what a script does besides rendering: reads its figures, saves a setting, and forks."""

import gc
import json
import os
import signal
import sys
from pathlib import Path
from typing import Any

import numpy
import pedalboard

RATE_HZ = 48_000
FORKS = 300


def tone(lufs: float, seconds: float) -> Any:
    phase = 2 * numpy.pi * 997 * numpy.arange(int(seconds * RATE_HZ)) / RATE_HZ
    return numpy.tile(10 ** (lufs / 20) * numpy.sin(phase), (2, 1)).astype(numpy.float32)


def reads_the_figures(plugin: Any) -> None:
    for lufs, verdict in ((-23.0, "Pass"), (-29.0, "Fail")):
        plugin(tone(lufs, 5), RATE_HZ)
        plugin.reset()
        plugin.raw_state = plugin.raw_state
        read = (float(plugin.integrated_lufs), str(plugin.verdict))
        assert read == (lufs, verdict), read


def keeps_a_setting(plugin: Any, bundle: str) -> None:
    for mode in ("Timeline", "Manual", "Transport"):
        plugin(tone(-23, 0.2), RATE_HZ)
        plugin.measure = mode
        other: Any = pedalboard.load_plugin(bundle, plugin_name="Loudline")
        other.raw_state = plugin.raw_state
        assert other.measure == mode, (other.measure, mode)


def survives_forks(plugins: list[Any], report: Path) -> None:
    """Each child drops the plugin, and every other one renders first."""
    blip = tone(-30, 0.5)
    for number in range(FORKS):
        plugins[0](tone(-23, 0.5), RATE_HZ)
        plugins[0].reset()
        report.unlink()
        renders = number % 2 == 1
        child = os.fork()
        if child == 0:
            signal.alarm(60)
            if renders:
                plugins[0](blip, RATE_HZ)
            plugins.clear()
            gc.collect()
            os._exit(0)
        status = os.waitpid(child, 0)[1]
        assert status == 0, f"child {number} ended with status {status}"
        # A child reports what it rendered, and never what its parent did.
        reported = round(json.loads(report.read_text())["integrated_lufs"]) if report.exists() else None
        assert reported == (-30 if renders else None), (number, reported)


def leaves_no_stale_report(plugin: Any, report: Path) -> None:
    tone = numpy.tile(0.0708 * numpy.sin(numpy.arange(48_000) * 0.1305), (2, 1)).astype(numpy.float32)
    for audio in (tone[:, :0], tone[:, :100], 0 * tone):
        results = []
        for render in (tone, audio):
            plugin(render, 48_000)
            plugin.reset()
            results.append(report.exists() and json.loads(report.read_text())["verdict"]["result"] == "pass")
        assert results == [True, False], (audio.shape, results)


def main(bundle: str) -> None:
    os.environ["LOUDLINE_REPORT_NAME"] = "script"
    plugins: list[Any] = [pedalboard.load_plugin(bundle, plugin_name="Loudline")]
    reads_the_figures(plugins[0])
    leaves_no_stale_report(plugins[0], Path(os.environ["LOUDLINE_REPORT_DIR"], "script.json"))
    keeps_a_setting(plugins[0], bundle)
    gc.collect()
    survives_forks(plugins, Path(os.environ["LOUDLINE_REPORT_DIR"], "script.json"))


if __name__ == "__main__":
    main(sys.argv[1])
