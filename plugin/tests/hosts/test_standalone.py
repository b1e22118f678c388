"""The standalone app on a JACK server with its dummy driver."""

import os
import subprocess
import threading
from contextlib import contextmanager

import jack
import numpy as np
import pytest
from daw import RATE, TARGET, guitar
from screen import Window, run, wait_until

APP = TARGET / "release" / "diptych-standalone"
SERVER = f"diptych-test-{os.getpid()}"
BLOCK = 1024
AUDIO = guitar(3.0)[:1, : 140 * BLOCK]
CHORUS_SWITCH, DELAY_SWITCH = (658, 129), (861, 129)
DELAY_ONLY = ["--set=chorus.on=off", "--set=delay.on=on"]


@contextmanager
def process(*line, **options):
    child = subprocess.Popen([str(word) for word in line], **options)
    try:
        yield child
    finally:
        child.kill()
        child.wait()


class Rig:
    """A guitar and a recorder, as two clients so that the app runs between them in one cycle."""

    def __init__(self):
        self.guitar, self.recorder = (
            jack.Client(name, no_start_server=True, servername=SERVER)
            for name in ("guitar", "recorder")
        )
        self.to_play, self.playing, self.heard = [], False, []
        self.done = threading.Event()
        output = self.guitar.outports.register("out")
        inputs = [self.recorder.inports.register(side) for side in ("left", "right")]

        @self.guitar.set_process_callback
        def play(_):
            self.playing = bool(self.to_play)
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
def rig(monkeypatch):
    monkeypatch.setenv("JACK_DEFAULT_SERVER", SERVER)
    monkeypatch.setenv("JACK_NO_START_SERVER", "1")
    # Synchronous and patient, so that a busy machine loses no cycle.
    options = ["--name", SERVER, "--no-realtime", "--sync", "--timeout", 10_000]
    with process("jackd", *options, "-d", "dummy", "--rate", RATE, "--period", BLOCK) as server:
        run("jack_wait", "--server", SERVER, "--wait", "--timeout", 60)
        rig = Rig()
        yield rig
        # The server would wait out its time limit for a client that a failing test has killed.
        server.kill()
        rig.guitar.close()
        rig.recorder.close()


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
        window.click(*DELAY_SWITCH)
        sound = tmp_path / "standalone" / "sound.json"
        saved = '"delay.on":{"bool":true}'
        wait_until(lambda: sound.exists() and saved in sound.read_text(), "the sound to be saved")
        window.close()
        assert child.wait(60) == 0

    with app(tmp_path) as (child, _):
        wait_until(lambda: rig.guitar.get_all_connections("guitar:out"), "the guitar's cable")
        np.testing.assert_array_equal(rig.play(AUDIO), render(AUDIO.repeat(2, 0), *DELAY_ONLY))


def test_a_damaged_sound_is_kept_and_a_signal_ends_the_app(tmp_path):
    folder = tmp_path / "standalone"
    folder.mkdir()
    (folder / "sound.json").write_text('{"params":')
    with app(tmp_path, "--backend", "dummy") as (child, _):
        child.terminate()
        assert child.wait(60) == 0
    assert (folder / "sound.unread-1.json").read_text() == '{"params":'
