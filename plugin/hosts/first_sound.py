"""Follows the manual's first steps in Ardour, and photographs them.

It starts Ardour as the tests do, so `plugin/tests/hosts` must be on PYTHONPATH.
"""

import tempfile
import time
from pathlib import Path

from ardour import launched
from pictures import IMAGES, publish
from screen import Window, comes_true, desktop, find_windows, run, wait_until
from session import Song

SIZE = (1530, 870)
TITLE_BAR = 20
SELECTOR = "Plugin Selector"
# In the main window.
MIXER_BUTTON, LOOP_BUTTON, UNDER_THE_FADER = (SIZE[0] - 23, 73), (110, 44), (330, 290)
BESIDE_THE_STRIP = (425, 110)
# In the selector.
FIRST_ROW, ADD, INSERT = (100, 55), (670, 595), (778, 629)
# In the panel.
OUTPUT_METER = (858, 30)


def photograph(folder: Path, name: str, size: tuple[int, int]) -> None:
    """The top left of the screen, where several windows overlap."""
    run("xdotool", "mousemove", 1900, 1100, "sleep", 1)
    area = f"{size[0]}x{size[1] + TITLE_BAR}+0+0"
    run("import", "-silent", "-window", "root", "-crop", area, "+repage", folder / name)
    publish(folder / name, name)


def open_selector(main: Window) -> bool:
    """Ardour ignores clicks while it starts, and on a busy machine may miss a double one."""
    main.resize(*SIZE)
    run("xdotool", "windowmove", main.id, 0, 0)
    main.click(*MIXER_BUTTON)
    main.point(*UNDER_THE_FADER)
    run("xdotool", "sleep", 2, "click", "--repeat", 2, "--delay", 20, 1)
    return comes_true(lambda: find_windows(SELECTOR), seconds=15)


def follow_the_manual(folder: Path) -> None:
    main = Window("song - Ardour")
    wait_until(lambda: open_selector(main), "the plugin selector")
    selector = Window(SELECTOR)
    run("xdotool", "windowmove", selector.id, *BESIDE_THE_STRIP, "sleep", 2, "type", "Diptych")
    time.sleep(2)
    selector.click(*FIRST_ROW)
    selector.click(*ADD)
    photograph(folder, "ardour-insert.png", (1275, 775))
    selector.click(*INSERT)

    frame, panel = Window("Guitar: Diptych"), Window("^Diptych$")
    run("xdotool", "windowmove", frame.id, *BESIDE_THE_STRIP)
    wait_until(panel.shows_panel, "the panel to draw")
    main.click(*LOOP_BUTTON)
    run("xdotool", "windowraise", frame.id)
    wait_until(lambda: panel.colour(*OUTPUT_METER)[1] > 200, "the output meter to light")
    time.sleep(5)
    photograph(folder, "ardour-playing.png", SIZE)


def main() -> None:
    song = Song(has_plugin=False)
    with desktop(), tempfile.TemporaryDirectory() as home, launched(Path(home), song):
        follow_the_manual(Path(home))
    print(f"Wrote Ardour's pictures in {IMAGES}")


if __name__ == "__main__":
    main()
