"""The standalone app on a JACK server with its dummy driver."""

import json
import os
import threading
from collections.abc import Callable
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest
from daw import COMMAND, RATE, TARGET, guitar
from jack_server import BLOCK, Server, process
from screen import Window, run, wait_until

APP = TARGET / "release" / "diptych-standalone"
AUDIO = guitar(3.0)[:1, : 140 * BLOCK]
CHORUS_SWITCH, ADD_A_PEDAL = (52, 129), (134, 100)
DELAY_ONLY = ["--set=chorus.on=off", "--set=delay.on=on"]
CLOCK, START = b"\xf8", b"\xfa"


def offer(module: str) -> tuple[int, int]:
    """Its place in the menu of pedals, while the chain has only the chorus."""
    ids = [row["id"] for row in json.loads(run(COMMAND, "params", "--json"))]
    others = [name for name in ids if name.endswith(".on") and name != "chorus.on"]
    line, column = divmod(others.index(f"{module}.on"), 3)
    return 144 + 92 * column, 164 + 32 * line


class Rig:
    """A guitar and a recorder, as two clients so that the app runs between them in one cycle."""

    def __init__(self, server: Server):
        self.guitar, self.recorder = server.client("guitar"), server.client("recorder")
        # Messages, by their frame in the take.
        self.midi: list[tuple[int, bytes]] = []
        keys = self.guitar.midi_outports.register("midi")
        self.to_play, self.playing, self.heard = [], False, []
        self.done = threading.Event()
        output = self.guitar.outports.register("out")
        inputs = [self.recorder.inports.register(side) for side in ("left", "right")]

        @self.guitar.set_process_callback
        def play(_):
            self.playing, start = bool(self.to_play), len(self.heard) * BLOCK
            keys.clear_buffer()
            while self.playing and self.midi and self.midi[0][0] < start + BLOCK:
                frame, message = self.midi.pop(0)
                keys.write_midi_event(frame - start, message)
            output.get_array()[:] = self.to_play.pop(0) if self.playing else 0

        @self.recorder.set_process_callback
        def record(_):
            if self.playing:
                self.heard.append([port.get_array().copy() for port in inputs])
            elif self.heard:
                self.done.set()

        self.guitar.activate()
        self.recorder.activate()

    def play(self, audio):
        outputs = self.guitar.get_ports("diptych:", is_output=True, is_audio=True)
        for output, port in zip(outputs, self.recorder.inports, strict=True):
            self.guitar.connect(output, port)
        # A connection takes effect in a later cycle.
        start = self.guitar.frame_time
        wait_until(lambda: self.guitar.frame_time > start + 8 * BLOCK, "a few cycles")
        self.to_play = np.split(audio[0], audio.shape[1] // BLOCK)
        wait_until(self.done.is_set, "the take to end")
        return np.concatenate(self.heard, axis=1)


@pytest.fixture
def rig(server: Server) -> Rig:
    return Rig(server)


@contextmanager
def app(home, *options):
    with process(APP, *options, env=os.environ | {"DIPTYCH_HOME": str(home)}) as child:
        window = Window("^Diptych$")
        wait_until(window.shows_panel, "the panel to draw")
        wait_until((home / "standalone" / "devices.json").exists, "audio to run")
        yield child, window


def test_it_plays_through_jack_and_starts_again_as_it_was_left(rig, render, tmp_path):
    devices = ["--backend", "jack", "-l", 2, "--connect-jack-inputs", "guitar:out"]
    with app(tmp_path, *devices) as (child, window):
        window.click(*CHORUS_SWITCH)
        window.click(*ADD_A_PEDAL)
        window.click(*offer("delay"))
        sound = tmp_path / "standalone" / "sound.json"
        saved = '"delay.on":{"bool":true}'
        wait_until(lambda: sound.exists() and saved in sound.read_text(), "the sound to be saved")
        window.close()
        assert child.wait(60) == 0

    with app(tmp_path) as (child, _):
        wait_until(lambda: rig.guitar.get_all_connections("guitar:out"), "the guitar's cable")
        np.testing.assert_array_equal(rig.play(AUDIO), render(AUDIO.repeat(2, 0), *DELAY_ONLY))


def test_it_follows_midis_clock_and_its_controllers(
    rig: Rig, render: Callable[..., np.ndarray], tmp_path: Path
) -> None:
    params = {"chorus.on": {"bool": False}, "tremolo.on": {"bool": True}}
    table = {row["id"]: row for row in json.loads(run(COMMAND, "params", "--json"))}
    sync = {"tremolo.sync": {"i32": table["tremolo.sync"]["choices"].index("1/4")}}
    fields = {"format": "2", "controllers": "20=tremolo.depth"}
    sound = tmp_path / "standalone" / "sound.json"
    sound.parent.mkdir()
    sound.write_text(json.dumps({"params": params | sync, "fields": fields}))

    # A clock at 150 BPM, whose song starts on a pulse that is no beat of the take.
    pulse, first, frames = 800, 55 * 800, 140 * BLOCK
    pulses = [(frame, CLOCK) for frame in range(0, frames, pulse)]
    rig.midi = sorted([*pulses, (first - 1, START), (9, b"\xb5\x14\x7f")])
    cables = ["--connect-jack-inputs", "guitar:out", "--connect-jack-midi-input", "guitar:midi"]
    with app(tmp_path, "--backend", "jack", "-l", 2, *cables):
        wait_until(lambda: rig.guitar.get_all_connections("guitar:midi"), "the MIDI cable")
        heard = rig.play(np.full((1, frames), 0.5, np.float32))[0]
        wait_until(lambda: '"tremolo.depth":{"f32":1.0}' in sound.read_text(), "the new depth")

    options = [
        "chorus.on=off",
        "tremolo.on=on",
        "tremolo.sync=1/4",
        "tremolo.depth=100",
        "tempo=150",
    ]
    wanted = render(
        np.full((2, frames - first), 0.5, np.float32), *[f"--set={it}" for it in options]
    )
    np.testing.assert_allclose(heard[first + RATE // 4 :], wanted[0, RATE // 4 :], atol=2e-4)


def test_a_damaged_sound_is_kept_and_a_signal_ends_the_app(tmp_path):
    folder = tmp_path / "standalone"
    folder.mkdir()
    (folder / "sound.json").write_text('{"params":')
    with app(tmp_path, "--backend", "dummy") as (child, _):
        child.terminate()
        assert child.wait(60) == 0
    assert (folder / "sound.unread-1.json").read_text() == '{"params":'
