"""The song's position in Ardour: a loop from a later bar, a jump and an export.

All are held against `diptych render`. Playing is recorded over JACK, where Ardour's exports are
unreliable, so those run on its own back end.
"""

import shutil
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest
from ardour import launched, running
from daw import RATE
from jack_server import BLOCK, Server
from screen import Window, comes_true, find_windows, run, wait_until
from session import SECONDS, Song

pytestmark = pytest.mark.skipif(not shutil.which("ardour7-lua"), reason="needs version 7 of Ardour")

# A tremolo's wave shows on the steady left side, and the right side's slope tells the frame.
FRAMES = SECONDS * RATE
TAKE = np.array([np.full(FRAMES, 0.5), 0.1 + 0.4 * np.arange(FRAMES) / FRAMES], np.float32)
# From the second bar, and no whole number of either wave's cycles or of blocks.
LOOP = (2.0, 3.31)
SETTLING, FADE = RATE // 4, RATE // 20
TITLE, MASTER = "song - Ardour", "ardour:Master/audio_out"
ATTEMPTS = 10
LOCKED = [("synced", "1/4"), ("all", "off")]


def tremolo(lock: str, sync: str) -> dict[str, str]:
    return {"chorus.on": "off", "tremolo.on": "on", "tremolo.sync": sync, "song_lock": lock}


def options(sound: dict[str, str]) -> list[str]:
    return [f"--set={name}={value}" for name, value in sound.items()]


class Recorder:
    def __init__(self, server: Server) -> None:
        self.client = server.client("recorder")
        self.blocks: list[list[np.ndarray]] = []
        self.wanted = 0
        ports = [self.client.inports.register(side) for side in ("left", "right")]

        @self.client.set_process_callback
        def record(_: int) -> None:
            if len(self.blocks) < self.wanted:
                self.blocks.append([port.get_array().copy() for port in ports])

        self.client.activate()

    def plug_in(self) -> None:
        """Ardour undoes the connections that are made while it loads."""
        outputs = self.client.get_ports(MASTER)
        for output, port in zip(outputs, self.client.inports, strict=False):
            if not port.connections:
                self.client.connect(output, port)

    def record(self, seconds: float) -> np.ndarray:
        self.blocks, self.wanted = [], round(seconds * RATE / BLOCK)
        wait_until(lambda: len(self.blocks) == self.wanted, "the recording to end")
        return np.concatenate(self.blocks, axis=1)


def press(key: str) -> None:
    run("xdotool", "windowactivate", Window(TITLE).id, "sleep", 0.3, "key", key)


def start_loop(recorder: Recorder) -> bool:
    """Ardour ignores keys until it has finished starting."""
    if not find_windows(TITLE):
        return False
    recorder.plug_in()
    press("l")
    return comes_true(lambda: recorder.record(0.1).min() > 0.01, seconds=4)


@contextmanager
def looping(server: Server, folder: Path, song: Song) -> Iterator[Recorder]:
    """On a busy machine Ardour's first requests can reach JACK garbled. The server then drops it,
    before it has played, and it has to be started again."""
    recorder = Recorder(server)
    for attempt in range(ATTEMPTS):
        with launched(folder / str(attempt), song) as (_, process):
            comes_true(lambda: find_windows(TITLE), seconds=60)
            run("xdotool", "sleep", 3)
            if recorder.client.get_ports(MASTER) and comes_true(lambda: start_loop(recorder), 20):
                yield recorder
                return
            warnings.warn("Ardour didn't start on JACK", stacklevel=1)
            process.kill()
            process.wait()
            process.returncode = 0
    pytest.fail(f"the loop didn't play in {ATTEMPTS} starts of Ardour")


def stretches(audio: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Each unbroken part of the song, less its ends, as its frames and the wave at them."""
    left, right = audio.astype(np.float64)
    frames = np.rint((0.5 * right / np.maximum(left, 1e-9) - 0.1) / 0.4 * FRAMES).astype(int)
    for part in np.split(np.arange(len(frames)), np.flatnonzero(np.diff(frames) != 1) + 1):
        if len(part) > 2 * SETTLING:
            yield frames[part[SETTLING:-FADE]], left[part[SETTLING:-FADE]]


def is_near_the_start(audio: np.ndarray) -> bool:
    return bool(audio[1].sum() < 0.4 * audio[0].sum())


@pytest.mark.parametrize(("lock", "sync"), [*LOCKED, ("off", "1/4")])
def test_a_loop_and_a_jump_have_the_bounces_modulation_unless_the_lock_is_off(
    server: Server, render: Callable[..., np.ndarray], tmp_path: Path, lock: str, sync: str
) -> None:
    sound = tremolo(lock, sync)
    with looping(server, tmp_path, Song(TAKE, LOOP, sound=sound, on_jack=True)) as recorder:
        played = list(stretches(recorder.record(3.5)))
        press("Home")
        wait_until(lambda: is_near_the_start(recorder.record(0.1)), "the jump")
        played += stretches(recorder.record(1.5))

    bounce = render(TAKE, *options(sound))
    starts = [frames[0] / RATE for frames, _ in played]
    assert len(played) >= 3 and starts[0] > LOOP[0] > starts[-1]
    worst = max(np.abs(wave - bounce[0, frames]).max() for frames, wave in played)
    a_frame = np.abs(np.diff(bounce[0, SETTLING:])).max()
    print(f"{lock}: {worst / a_frame:.2f} frames from the bounce")
    # Ardour gives its position in ticks of 12.5 frames.
    assert worst > 0.05 if lock == "off" else worst < 14 * a_frame


@pytest.mark.parametrize(("lock", "sync"), LOCKED)
def test_an_export_after_looping_has_the_bits_of_render(
    render: Callable[..., np.ndarray], tmp_path: Path, lock: str, sync: str
) -> None:
    sound = tremolo(lock, sync)
    with running(tmp_path, Song(TAKE, LOOP, sound=sound)) as ardour:
        run("xdotool", "sleep", 2)
        bounce = ardour.bounce()
    np.testing.assert_array_equal(bounce, render(TAKE, *options(sound)))
