"""The VST3 bundle in DawDreamer, a JUCE host."""

import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import dawdreamer
import numpy as np
from pedalboard.io import AudioFile
from screen import Window, wait_until

TARGET = Path(__file__).resolve().parents[2] / "target"
BUNDLE = TARGET / "bundled" / "Diptych.vst3"
COMMAND = TARGET / "release" / "diptych"
GUITAR = Path("/usr/share/sonic-pi/samples/guit_em9.flac")
RATE = 48_000
# The ids of the first release's parameters, in the order in which it listed them.
FIRST_RELEASE = (TARGET.parent / "plugin/tests/samples/parameters-1.txt").read_text().split()


def guitar(seconds: float) -> np.ndarray:
    """The start of a real recording, as left and right."""
    with AudioFile(str(GUITAR)).resampled_to(RATE) as file:
        return file.read(round(seconds * RATE))


class Daw:
    """One track: stereo audio into one instance of the plugin."""

    def __init__(self, audio: np.ndarray, block: int = 256) -> None:
        self.engine = dawdreamer.RenderEngine(RATE, block)
        self.plugin = self.engine.make_plugin_processor("diptych", str(BUNDLE))
        self.seconds = audio.shape[1] / RATE
        self.track = self.engine.make_playback_processor("track", audio)
        self.engine.load_graph([(self.track, []), (self.plugin, ["track"])])
        self.indices = {
            self.plugin.get_parameter_name(index): index
            for index in range(self.plugin.get_plugin_parameter_size())
        }

    def set(self, name: str, position: float) -> None:
        self.plugin.set_parameter(self.indices[name], position)

    def bounce(self) -> np.ndarray:
        self.engine.render(self.seconds)
        return self.engine.get_audio()

    def play(self, audio: np.ndarray) -> np.ndarray:
        """Bounces other audio."""
        self.track.set_data(np.ascontiguousarray(audio))
        self.seconds = audio.shape[1] / RATE
        return self.bounce()

    def state(self) -> bytes:
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "state")
            self.plugin.save_state(str(file))
            return file.read_bytes()

    def edit(self, use: Callable[[Window], object]) -> None:
        """Opens the editor, calls `use` on another thread once it has drawn, and closes it.

        About one closing in thirty ends the process with an X error inside DawDreamer 0.9, so the
        tests of the window use Ardour.
        """

        def visit() -> None:
            window = Window("DawDreamer: Diptych")
            try:
                wait_until(window.shows_panel, "the panel to draw")
                use(window)
            finally:
                window.close()

        with ThreadPoolExecutor(1) as thread:
            outcome = thread.submit(visit)
            self.plugin.open_editor()
            outcome.result()
