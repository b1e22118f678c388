"""Photographs the panel in a real host: the README's picture, then every page at two sizes."""

import time
from functools import partial
from pathlib import Path

from daw import TARGET, Daw, Window, desktop, guitar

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
SOUND = {
    "Compressor On": 1.0,
    "EQ On": 1.0,
    "Delay On": 1.0,
    "Reverb On": 1.0,
    "EQ Band 1 Gain": 0.6,
    "EQ Band 3 Gain": 0.35,
    "EQ Band 5 Gain": 0.65,
    "Chorus Voices": 3 / 7,
    "Chorus Voice 1 Pan": 0.2,
    "Chorus Voice 2 Sine": 0.5,
    "Chorus Voice 2 Triangle": 1.0,
    "Chorus Voice 3 Sine": 0.8,
    "Chorus Voice 3 Random": 0.7,
    "Chorus Voice 4 Pan": 0.8,
}


def capture(window: Window, file: Path, wait: float = 0.6) -> None:
    window.point(4, 4)
    time.sleep(wait)
    file.parent.mkdir(parents=True, exist_ok=True)
    window.capture(file)


def tour(daw: Daw, window: Window) -> None:
    daw.bounce()
    capture(window, README_PICTURE, wait=2)
    modules = CHAIN.split()
    for (width, height), places in PLACES.items():
        window.resize(width, height)
        time.sleep(2)
        pitch = (width - 15) / len(modules)
        pedals = {name: (8 + pitch * (index + 0.5), 72) for index, name in enumerate(modules)}
        pedals["chorus"] = pedals.pop("chorus")
        for name, place in (pedals | places).items():
            window.click(*place)
            capture(window, FOLDER / f"{width}-{name}.png", 20 if name == "comparison" else 0.6)


def main() -> None:
    with desktop():
        daw = Daw(guitar(4.0))
        for name, position in SOUND.items():
            daw.set(name, position)
        daw.bounce()
        daw.edit(partial(tour, daw))
    print(f"Wrote {README_PICTURE} and the pages in {FOLDER}")


if __name__ == "__main__":
    main()
