"""Photographs the panel in a real host: every page, menu and prompt, some for the manual."""

import json
import os
import time
from contextlib import chdir
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import user_files
from daw import COMMAND, RATE, TARGET, Daw, guitar
from pictures import IMAGES, publish
from screen import Window, desktop, run

FOLDER = TARGET / "screenshots"
# The screenshots that the manual shows, and their names there.
PUBLISHED = {
    "1100-overview": "panel",
    "920-amp-presets": "presets",
    "920-add": "add",
    "920-levelled": "input",
    "920-knob-menu": "routes",
    "920-tuning-one-sided": "tuner",
    "920-comparison": "hardware",
    "920-cab-dialog": "file-dialog",
    "920-cab-file": "cab",
}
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
# For each size of window: the button with a file's name, and the dialog's first row.
FILES = {DEFAULT_SIZE: ((200, 202), (400, 186)), (920, 600): ((200, 182), (400, 166))}
ROW_HEIGHT = 25
# At the smallest size. That preset's pedals are the amp, the cab and the reverb.
AMP_SHELF, CLEAN_COMBO = (50, 484), (400, 186)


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

    def show(self, name: str, wait: float = 0.6) -> None:
        self.window.point(4, 4)
        time.sleep(wait)
        FOLDER.mkdir(parents=True, exist_ok=True)
        self.window.capture(FOLDER / f"{self.window.size()[0]}-{name}.png")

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

    def choose_an_amp(self) -> None:
        self.open("presets")
        self.window.click(*AMP_SHELF)
        self.window.click(*CLEAN_COMBO)
        self.show("amp-presets")

    def files(self) -> None:
        size = self.window.size()
        button, first_row = FILES[size]
        for place, name in enumerate(["amp", "cab"]):
            self.window.click(*pedal(place, 3, size[0]))
            self.window.click(*button)
            if name == "amp":
                self.window.click(*beyond(first_row, (0, len(user_files.CAPTURES) * ROW_HEIGHT)))
                self.show("amp-refusal")
            self.window.click(*beyond(first_row, (0, ROW_HEIGHT)))
            self.show(f"{name}-dialog", wait=2)
            red, green, _ = self.window.colour(first_row[0], first_row[1] + ROW_HEIGHT)
            if green < red + 30:
                raise RuntimeError(f"no file is lit in the {name}'s dialog: has the layout moved?")
            self.close_menu()
            self.show(f"{name}-file", wait=2)

    def run(self) -> None:
        self.set_the_sound()
        self.daw.play(guitar(4.0))
        self.show("overview", wait=2)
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
        self.choose_an_amp()
        for size in PLACES:
            self.resize(size)
            self.files()


def main() -> None:
    with desktop(), chdir(os.environ["DIPTYCH_HOME"]):
        # The panel shows its folders, so they get paths that are the same on any computer.
        os.environ["DIPTYCH_HOME"] = "diptych"
        user_files.make(Path("diptych"))
        daw = Daw(guitar(1.0))
        daw.edit(lambda window: Tour(daw, window).run())
    for screenshot, name in PUBLISHED.items():
        publish(FOLDER / f"{screenshot}.png", f"{name}.png")
    print(f"Wrote the manual's pictures in {IMAGES}, and every page in {FOLDER}")


if __name__ == "__main__":
    main()
