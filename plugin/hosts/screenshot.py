"""Photographs the panel in a real host: the README's picture, then every page at two sizes."""

import time
from functools import partial
from pathlib import Path

from daw import TARGET, Daw, guitar
from screen import Window, desktop, run

README_PICTURE = TARGET.parent / "docs" / "images" / "panel.png"
FOLDER = TARGET / "screenshots"
CHAIN = (
    "synth gate compressor wah pitch drive eq phaser flanger chorus rotary tremolo delay reverb "
    "agc limiter"
)
# For each size of window, where to click to reach what the chain doesn't open.
PLACES = {
    (1100, 720): {
        "voices": (40, 431),
        "response": (113, 431),
        "timing": (217, 431),
        "presets": (602, 25),
        "global": (668, 25),
        "hardware": (740, 25),
        "comparison": (665, 189),
    },
    (920, 600): {
        "voices": (40, 333),
        "response": (113, 333),
        "timing": (217, 333),
        "presets": (422, 25),
        "global": (488, 25),
        "hardware": (560, 25),
        "comparison": (610, 169),
    },
}
PRESET = "Eight Voices"
SEARCH_FIELD, FIRST_RESULT = (300, 164), (300, 206)
# Switched on beside the preset, so that more of the pages have something to show.
ALSO_ON = ("compressor", "eq", "delay", "reverb")
EQ_GAINS = {"EQ Band 1 Gain": 0.6, "EQ Band 3 Gain": 0.35, "EQ Band 5 Gain": 0.65}


def pedal(name: str, width: int) -> float:
    modules = CHAIN.split()
    return 8 + (width - 15) / len(modules) * (modules.index(name) + 0.5)


def capture(window: Window, file: Path, wait: float = 0.6) -> None:
    window.point(4, 4)
    time.sleep(wait)
    file.parent.mkdir(parents=True, exist_ok=True)
    window.capture(file)


def set_the_sound(daw: Daw, window: Window) -> None:
    width, _ = size = window.size()
    window.click(*PLACES[size]["presets"])
    window.click(*SEARCH_FIELD)
    run("xdotool", "sleep", 1, "type", PRESET)
    time.sleep(1)
    window.click(*FIRST_RESULT)
    for name in ALSO_ON:
        window.click(pedal(name, width), 129)
    window.click(pedal("chorus", width), 72)
    for name, position in EQ_GAINS.items():
        daw.set(name, position)


def tour(daw: Daw, window: Window) -> None:
    set_the_sound(daw, window)
    daw.bounce()
    capture(window, README_PICTURE, wait=2)
    for (width, height), places in PLACES.items():
        window.resize(width, height)
        time.sleep(2)
        pedals = {name: (pedal(name, width), 72) for name in CHAIN.split()}
        # The chorus comes last, since its tabs are next.
        pedals["chorus"] = pedals.pop("chorus")
        for name, place in (pedals | places).items():
            window.click(*place)
            capture(window, FOLDER / f"{width}-{name}.png", 12 if name == "comparison" else 0.6)


def main() -> None:
    with desktop():
        daw = Daw(guitar(4.0))
        daw.edit(partial(tour, daw))
    print(f"Wrote {README_PICTURE} and the pages in {FOLDER}")


if __name__ == "__main__":
    main()
