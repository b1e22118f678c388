"""The panel's real window in Ardour, while it plays."""

import shutil

import numpy as np
import pytest
from ardour import running
from screen import run, wait_until
from session import TAKE, Song

pytestmark = pytest.mark.skipif(not shutil.which("ardour7-lua"), reason="needs version 7 of Ardour")

# Seconds and percentages. Ardour rounds its lines to floats, which could tip a value that lies
# halfway between two counts. These move by a third of a count a tick, and so never do.
DEPTH = [(0, 0), (2, 100), (4, 0)]
OUTPUT_METER = (858, 30)
DEPTH_KNOB = (237, 315)
SCALE_MENU, SCALE_125 = (-40, 25), (-40, 90)
WITHIN_MENU, MENU_COLOUR = (-36, 103), (0x1E, 0x21, 0x2A)


@pytest.fixture
def ardour(tmp_path):
    with running(tmp_path, Song()) as ardour:
        yield ardour


def wait_for_sound(panel):
    wait_until(lambda: panel.colour(*OUTPUT_METER)[1] > 200, "the output meter to light")


def wait_for_size(panel, size):
    wait_until(lambda: panel.size() == size and panel.shows_panel(), f"a size of {size}")


def test_fifty_openings_under_automation_leave_a_bounce_that_equals_render(tmp_path, render):
    lane = ",".join(f"{seconds}:{percent}" for seconds, percent in DEPTH)
    with running(tmp_path, Song(depth=DEPTH)) as ardour:
        for _ in range(50):
            with ardour.panel() as panel:
                wait_for_sound(panel)
        bounce = ardour.bounce()
    np.testing.assert_array_equal(bounce, render(TAKE, f"--automate=chorus.depth={lane}"))
    assert not np.array_equal(bounce, render(TAKE))


def test_opening_changes_nothing_and_space_stops_the_song_after_a_click(ardour):
    before = ardour.saved_state()
    assert b'"chorus.depth":{"f32":0.15}' in before
    with ardour.panel() as panel:
        wait_for_sound(panel)
        panel.click(*DEPTH_KNOB)
        assert not ardour.is_stopped()
        run("xdotool", "key", "space")
        wait_until(ardour.is_stopped, "Space to reach Ardour")
    assert ardour.saved_state() == before


def test_a_turned_knob_reaches_the_saved_session(ardour):
    with ardour.panel() as panel:
        panel.point(*DEPTH_KNOB)
        run("xdotool", "sleep", 1, "click", 4)
        wanted = b'"chorus.depth":{"f32":0.17}'
        wait_until(lambda: wanted in ardour.saved_state(), "the new depth to be saved")
        run("xdotool", "search", "--name", "Master: Diptych", "windowactivate", "--sync")


def test_the_grip_and_the_scale_resize_the_window_and_are_remembered(ardour):
    with ardour.panel() as panel:
        assert panel.size() == (1100, 720)
        panel.point(1092, 712)
        run("xdotool", "mousedown", 1, "sleep", 0.5, "mousemove_relative", 100, 80)
        wait_for_size(panel, (1200, 800))
        run("xdotool", "mouseup", 1)

        panel.click(1200 + SCALE_MENU[0], SCALE_MENU[1])
        wait_until(lambda: panel.colour(*WITHIN_MENU) == MENU_COLOUR, "the menu to open")
        panel.click(1200 + SCALE_125[0], SCALE_125[1])
        wait_for_size(panel, (1500, 1000))
    with ardour.panel() as panel:
        wait_for_size(panel, (1500, 1000))
    assert rb"\"width\":1200,\"height\":800,\"zoom_percent\":125" in ardour.saved_state()
