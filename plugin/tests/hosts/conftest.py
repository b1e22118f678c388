"""The tests share one virtual display, and the host in plugin/hosts."""

import sys
from pathlib import Path

import pytest
from scipy.io import wavfile

sys.path.insert(0, str(Path(__file__).parents[2] / "hosts"))


@pytest.fixture(scope="session", autouse=True)
def display():
    from screen import desktop

    with desktop():
        yield


@pytest.fixture
def server(monkeypatch):
    """A JACK server, which the programs that a test starts will use."""
    import jack_server

    monkeypatch.setenv("JACK_DEFAULT_SERVER", jack_server.SERVER)
    monkeypatch.setenv("JACK_NO_START_SERVER", "1")
    with jack_server.running() as server:
        yield server


@pytest.fixture
def render(tmp_path):
    """What `diptych render` makes of some audio, given its options."""
    from daw import COMMAND, RATE
    from screen import run

    def render(audio, *sound):
        source, target = tmp_path / "in.wav", tmp_path / "out.wav"
        wavfile.write(source, RATE, audio.T)
        run(COMMAND, "render", source, target, "--tail", 0, *sound)
        return wavfile.read(target)[1].T

    return render
