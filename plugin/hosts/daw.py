"""The VST3 bundle in DawDreamer, a JUCE host, with its editor on a virtual X display."""

import os
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import dawdreamer
import numpy as np
from pedalboard.io import AudioFile

TARGET = Path(__file__).resolve().parents[2] / "target"
BUNDLE = TARGET / "bundled" / "Diptych.vst3"
COMMAND = TARGET / "release" / "diptych"
GUITAR = Path("/usr/share/sonic-pi/samples/guit_em9.flac")
RATE = 48_000
WINDOW_TITLE = "DawDreamer: Diptych"
BACKGROUND = "13151A"
PATIENCE_SECONDS = 120


def run(*words: object) -> str:
    """The output of a command that succeeds."""
    line = [str(word) for word in words]
    return subprocess.run(line, check=True, stdout=subprocess.PIPE, text=True).stdout


def wait_until(done: Callable[[], object], what: str) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not done():
        if time.monotonic() > deadline:
            raise TimeoutError(f"gave up waiting for {what}")
        time.sleep(0.05)


def guitar(seconds: float) -> np.ndarray:
    """The start of a real recording, as left and right."""
    with AudioFile(str(GUITAR)).resampled_to(RATE) as file:
        return file.read(round(seconds * RATE))


@contextmanager
def desktop() -> Iterator[None]:
    """A window manager on the display from `xvfb-run`, and an empty home for Diptych's files."""
    with tempfile.TemporaryDirectory() as home:
        os.environ["DIPTYCH_HOME"] = home
        ready = Path(home, "ready")
        command = ["openbox", "--startup", f"touch {ready}"]
        manager = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        try:
            wait_until(ready.exists, "the window manager")
            yield
        finally:
            manager.kill()


class Window:
    """The host's window around the editor, worked with the mouse and keyboard."""

    def __init__(self) -> None:
        wait_until(self.find, "the editor's window")
        self.id = self.find()[0]

    @staticmethod
    def find() -> list[str]:
        search = ["xdotool", "search", "--onlyvisible", "--name", WINDOW_TITLE]
        return subprocess.run(search, capture_output=True, text=True).stdout.split()

    def size(self) -> tuple[int, int]:
        lines = run("xdotool", "getwindowgeometry", "--shell", self.id).split()
        geometry = dict(line.split("=") for line in lines)
        return int(geometry["WIDTH"]), int(geometry["HEIGHT"])

    def resize(self, width: int, height: int) -> None:
        run("xdotool", "windowsize", "--sync", self.id, width, height)

    def point(self, x: float, y: float) -> None:
        run("xdotool", "mousemove", "--window", self.id, "--", round(x), round(y))

    def click(self, x: float, y: float) -> None:
        self.point(x, y)
        run("xdotool", "sleep", 0.2, "click", 1, "sleep", 0.4)

    def is_drawn(self) -> bool:
        """Whether the panel's background has reached the bottom right of the window."""
        corner = "%[hex:p{w-30,h-3}]"
        colour = run(
            "import", "-silent", "-window", self.id, "-depth", 8, "-format", corner, "info:"
        )
        return colour.upper() == BACKGROUND

    def capture(self, file: Path) -> None:
        run("import", "-silent", "-window", self.id, "-strip", file)

    def close(self) -> None:
        """Clicks the cross in the title bar."""
        self.point(self.size()[0] - 10, -10)
        run("xdotool", "click", 1)


class Daw:
    """One track: stereo audio into one instance of the plugin."""

    def __init__(self, audio: np.ndarray, block: int = 256) -> None:
        self.engine = dawdreamer.RenderEngine(RATE, block)
        self.plugin = self.engine.make_plugin_processor("diptych", str(BUNDLE))
        self.seconds = audio.shape[1] / RATE
        track = self.engine.make_playback_processor("track", audio)
        self.engine.load_graph([(track, []), (self.plugin, ["track"])])
        self.indices = {
            self.plugin.get_parameter_name(index): index
            for index in range(self.plugin.get_plugin_parameter_size())
        }

    def set(self, name: str, position: float) -> None:
        self.plugin.set_parameter(self.indices[name], position)

    def bounce(self) -> np.ndarray:
        self.engine.render(self.seconds)
        return self.engine.get_audio()

    def state(self) -> bytes:
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "state")
            self.plugin.save_state(str(file))
            return file.read_bytes()

    def edit(self, use: Callable[[Window], object]) -> None:
        """Opens the editor, calls `use` on another thread once it has drawn, and closes it."""

        def visit() -> None:
            window = Window()
            try:
                wait_until(window.is_drawn, "the panel to draw")
                use(window)
            finally:
                window.close()

        with ThreadPoolExecutor(1) as thread:
            outcome = thread.submit(visit)
            self.plugin.open_editor()
            outcome.result()
