"""Windows on a virtual X display, worked with the mouse and keyboard."""

import os
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

PANEL_BACKGROUND = (0x13, 0x15, 0x1A)
PATIENCE_SECONDS = 180


def run(*words: object) -> str:
    """The output of a command that succeeds."""
    line = [str(word) for word in words]
    return subprocess.run(line, check=True, stdout=subprocess.PIPE, text=True).stdout


def comes_true(done: Callable[[], object], seconds: float) -> bool:
    deadline = time.monotonic() + seconds
    while not done():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.05)
    return True


def wait_until(done: Callable[[], object], what: str) -> None:
    if not comes_true(done, PATIENCE_SECONDS):
        raise TimeoutError(f"gave up waiting for {what}")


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


def find_windows(title: str, hidden: bool = False) -> list[str]:
    search = ["xdotool", "search", *([] if hidden else ["--onlyvisible"]), "--name", title]
    return subprocess.run(search, capture_output=True, text=True).stdout.split()


class Window:
    """The window whose title matches a pattern, once there is one."""

    def __init__(self, title: str) -> None:
        found: list[str] = []

        def look() -> list[str]:
            found.extend(find_windows(title))
            return found

        wait_until(look, f"a window called {title}")
        self.id = found[0]

    def size(self) -> tuple[int, int]:
        lines = run("xdotool", "getwindowgeometry", "--shell", self.id).split()
        geometry = dict(line.split("=") for line in lines)
        return int(geometry["WIDTH"]), int(geometry["HEIGHT"])

    def resize(self, width: int, height: int) -> None:
        run("xdotool", "windowsize", "--sync", self.id, width, height)

    def point(self, x: float, y: float) -> None:
        run("xdotool", "mousemove", "--window", self.id, "--", round(x), round(y))

    def click(self, x: float, y: float, button: int = 1) -> None:
        self.point(x, y)
        run("xdotool", "sleep", 0.2, "click", button, "sleep", 0.4)

    def colour(self, x: int, y: int) -> tuple[int, ...]:
        """A pixel's red, green and blue. Negative positions count from the far edge."""
        place = f"{'w' if x < 0 else ''}{x},{'h' if y < 0 else ''}{y}"
        pixel = ["-depth", 8, "-format", f"%[hex:p{{{place}}}]", "info:"]
        return tuple(bytes.fromhex(run("import", "-silent", "-window", self.id, *pixel))[:3])

    def shows_panel(self) -> bool:
        """Whether the panel has drawn as far as the bottom right of this window."""
        return self.colour(-30, -3) == PANEL_BACKGROUND

    def capture(self, file: Path) -> None:
        run("import", "-silent", "-window", self.id, "-strip", file)

    def close(self) -> None:
        """Clicks the cross in the title bar."""
        self.point(self.size()[0] - 10, -10)
        run("xdotool", "click", 1)
