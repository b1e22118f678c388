"""Photographs the panel in a real host: the README's picture, then every page, menu and prompt."""

import json
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from daw import COMMAND, RATE, TARGET, Daw, guitar
from screen import Window, desktop, run

README_PICTURE = TARGET.parent / "docs" / "images" / "panel.png"
FOLDER = TARGET / "screenshots"
SECONDS = 6
RIGHT_BUTTON = 3

Place = tuple[float, float]
DEFAULT_SIZE = (1100, 720)
# For each size of window, where to click to reach what the chain doesn't open.
PLACES: dict[tuple[int, int], dict[str, Place]] = {
    DEFAULT_SIZE: {
        "voices": (40, 431),
        "response": (113, 431),
        "timing": (217, 431),
        "presets": (482, 25),
        "stage": (548, 25),
        "tuner": (608, 25),
        "global": (668, 25),
        "hardware": (740, 25),
        "comparison": (665, 189),
    },
    (920, 600): {
        "voices": (40, 333),
        "response": (113, 333),
        "timing": (217, 333),
        "presets": (338, 25),
        "stage": (404, 25),
        "tuner": (464, 25),
        "global": (524, 25),
        "hardware": (596, 25),
        "comparison": (610, 169),
    },
}
PRESET = "Eight Voices"
SEARCH_FIELD, FIRST_RESULT, FIRST_STAR = (400, 164), (400, 206), (166, 206)
# Set beside the preset, so that more of the pages have something to show.
CHANGES = {f"{name} On": 1.0 for name in ("Compressor", "EQ", "Delay", "Reverb")} | {
    "EQ Band 1 Gain": 0.6,
    "EQ Band 3 Gain": 0.35,
    "EQ Band 5 Gain": 0.65,
    "Expression": 0.6,
}
# The chorus's place among those five pedals.
CHORUS = 2
# The chorus's depth and wet knobs at the default size, and from a knob to two sources in its menu.
DEPTH, WET = (237, 300), (415, 300)
EXPRESSION, LFO = (60, 75), (290, 103)
# From a knob with one route to the button that learns a CC.
LEARN = (170, 231)


def pedal(place: int, count: int, width: int) -> Place:
    return 8 + min((width - 48) / count, 84) * (place + 0.5), 72


def beyond(place: Place, way: Place) -> Place:
    return place[0] + way[0], place[1] + way[1]


def flat_string() -> np.ndarray:
    """An A that is 14 cents flat, on the left input alone."""
    saw = np.arange(SECONDS * RATE) * 109.1 / RATE % 1 - 0.5
    return np.array([0.1 * saw, 0 * saw], np.float32)


@dataclass
class Tour:
    daw: Daw
    window: Window

    def capture(self, file: Path, wait: float = 0.6) -> None:
        self.window.point(4, 4)
        time.sleep(wait)
        file.parent.mkdir(parents=True, exist_ok=True)
        self.window.capture(file)

    def show(self, name: str, wait: float = 0.6) -> None:
        self.capture(FOLDER / f"{self.window.size()[0]}-{name}.png", wait)

    def open(self, name: str) -> None:
        self.window.click(*PLACES[self.window.size()][name])

    def resize(self, size: tuple[int, int]) -> None:
        self.window.resize(*size)
        time.sleep(2)

    def close_menu(self) -> None:
        self.window.click(4, 4)

    def play(self, audio: np.ndarray) -> None:
        """In parts, which the panel has time to take in."""
        for part in np.split(audio, 3, axis=1):
            self.daw.play(part)
            time.sleep(0.4)

    def set_the_sound(self) -> None:
        self.open("presets")
        self.window.click(*SEARCH_FIELD)
        run("xdotool", "sleep", 1, "type", PRESET)
        time.sleep(1)
        self.window.click(*FIRST_RESULT)
        self.window.click(*FIRST_STAR)
        self.window.click(*SEARCH_FIELD)
        run("xdotool", "key", "ctrl+a", "sleep", 0.3, "key", "BackSpace")
        for name, position in CHANGES.items():
            self.daw.set(name, position)
        self.daw.play(guitar(1.0))
        self.window.click(*pedal(CHORUS, 5, DEFAULT_SIZE[0]))
        for knob, source in [(DEPTH, EXPRESSION), (WET, LFO)]:
            self.window.click(*knob, button=RIGHT_BUTTON)
            self.window.click(*beyond(knob, source))
            self.close_menu()

    def menus_and_prompts(self) -> None:
        width, height = self.window.size()
        chorus, knob = pedal(CHORUS, 5, width), (DEPTH[0], DEPTH[1] - (720 - height) / 3)
        self.window.click(*chorus)
        for name, place, button in [
            ("add", pedal(5, 5, width), 1),
            ("pedal-menu", chorus, RIGHT_BUTTON),
            ("switch-menu", (width - 110, 25), RIGHT_BUTTON),
            ("knob-menu", knob, RIGHT_BUTTON),
        ]:
            self.close_menu()
            self.window.click(*place, button=button)
            self.show(name)
        self.window.click(*beyond(knob, LEARN))
        self.show("learning")
        self.window.click(275, height - 13)

        self.open("tuner")
        self.play(flat_string())
        self.window.click(290, height - 50)
        self.show("tuning-one-sided")
        self.open("global")
        self.window.click(120, height - 50)
        self.daw.play(guitar(2.0))
        self.show("levelling")
        self.play(0.25 * guitar(SECONDS))
        self.show("levelled")
        self.window.click(260, height - 50)
        self.window.click(40, height - 13)

    def pages(self, modules: list[str]) -> None:
        size = self.window.size()
        pedals = {name: pedal(place, len(modules), size[0]) for place, name in enumerate(modules)}
        # The chorus comes last, since its tabs are next.
        pedals["chorus"] = pedals.pop("chorus")
        for name, place in (pedals | PLACES[size]).items():
            self.window.click(*place)
            self.show(name, 12 if name == "comparison" else 0.6)
        self.window.click(300, size[1] - 78)
        self.show("pedal-knob-menu")
        self.close_menu()

    def run(self) -> None:
        self.set_the_sound()
        self.daw.play(guitar(4.0))
        self.capture(README_PICTURE, wait=2)
        for size in PLACES:
            self.resize(size)
            self.menus_and_prompts()

        # A pedal that has been on stays in the chain.
        table = json.loads(run(COMMAND, "params", "--json"))
        switches = {row["id"][:-3]: row["name"] for row in table if row["id"].endswith(".on")}
        for position in (1.0, 0.0):
            for name in switches.values():
                self.daw.set(name, 1.0 if name in CHANGES or name == "Chorus On" else position)
            self.play(guitar(SECONDS))
        for size in PLACES:
            self.resize(size)
            self.pages(list(switches))


def main() -> None:
    with desktop():
        daw = Daw(guitar(1.0))
        daw.edit(lambda window: Tour(daw, window).run())
    print(f"Wrote {README_PICTURE} and the pages in {FOLDER}")


if __name__ == "__main__":
    main()
