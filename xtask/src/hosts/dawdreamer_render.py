"""Renders raw stereo floats through a VST3 twice, the second time at half the level."""

import sys

import dawdreamer
import numpy


def render(bundle: str, path: str, rate_hz: int) -> None:
    audio = numpy.ascontiguousarray(numpy.fromfile(path, "<f4").reshape(-1, 2).T)
    engine = dawdreamer.RenderEngine(rate_hz, 512)
    plugin = engine.make_plugin_processor("meter", bundle)
    for sent in (audio, audio / 2):
        source = engine.make_playback_processor("source", sent)
        engine.load_graph([(source, []), (plugin, ["source"])])
        engine.render(sent.shape[1] / rate_hz)
        received = engine.get_audio()
        # DawDreamer rounds the length down, which can cost the last frame.
        if received.shape[1] < sent.shape[1] - 1:
            sys.exit("the render is too short")
        if not numpy.array_equal(received, sent[:, : received.shape[1]]):
            sys.exit("the plugin changed the audio")


if __name__ == "__main__":
    render(sys.argv[1], sys.argv[2], int(sys.argv[3]))
