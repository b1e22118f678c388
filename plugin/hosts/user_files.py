"""Made-up captures and impulse responses, for the panel's file dialog to show."""

import json
from pathlib import Path

import numpy as np
from daw import RATE
from pedalboard.io import AudioFile

CAPTURES = ["Clean", "Crunch, gain 4", "Crunch, gain 7", "Lead"]
RESPONSES = ["1x12 close", "2x12 close", "2x12 off axis", "4x12 close", "4x12 room"]


def capture(dice: np.random.Generator) -> str:
    """A tiny WaveNet with random weights."""
    channels, kernel, dilations = 4, 3, [1, 2, 4, 8]
    array = {"input_size": 1, "condition_size": 1, "head_size": 1, "head_bias": True}
    shape = {"channels": channels, "kernel_size": kernel, "dilations": dilations}
    layers = [array | shape | {"activation": "Tanh", "gated": False}]
    count = 2 * channels + 1 + len(dilations) * channels * (channels * (kernel + 1) + 3)
    model = {"version": "0.5.4", "architecture": "WaveNet", "sample_rate": RATE}
    config = {"layers": layers, "head": None, "head_scale": 1.0}
    return json.dumps(model | {"config": config, "weights": [*dice.uniform(-0.5, 0.5, count), 1.0]})


def response(dice: np.random.Generator) -> np.ndarray:
    """A dull click, and a little noise that dies away."""
    taps = 0.03 * dice.standard_normal(2048) * np.exp(-np.arange(2048) / 150)
    taps[0] = 1
    return np.convolve(taps, 0.2 * 0.7 ** np.arange(32)).astype(np.float32)


def make(home: Path) -> None:
    """Puts them in the working folder, and has the panel in `home` remember where."""
    folders = {"capture": "Captures", "response": "Cabinets"}
    for folder in [home, *map(Path, folders.values())]:
        folder.mkdir()
    (home / "panel.json").write_text(json.dumps({"format": 1, "folders": folders}))
    dice = np.random.default_rng(1)
    for name in CAPTURES:
        Path(folders["capture"], f"{name}.nam").write_text(capture(dice))
    Path(folders["capture"], "Unfinished download.nam").write_text(capture(dice)[:500])
    for name in RESPONSES:
        with AudioFile(f"{folders['response']}/{name}.wav", "w", RATE, bit_depth=24) as file:
            file.write(response(dice))
