"""The panel's real window in Ardour, while it plays."""

import shutil

import pytest
from ardour import running
from screen import run, wait_until

pytestmark = pytest.mark.skipif(not shutil.which("ardour7-lua"), reason="needs version 7 of Ardour")

OUTPUT_METER = (858, 30)
DEPTH_KNOB = (237, 315)
SCALE_MENU, SCALE_125 = (-40, 25), (-40, 90)
WITHIN_MENU, MENU_COLOUR = (-36, 103), (0x1E, 0x21, 0x2A)


@pytest.fixture
def ardour(tmp_path):
    with running(tmp_path) as ardour:
        yield ardour


def wait_for_sound(panel):
    wait_until(lambda: panel.colour(*OUTPUT_METER)[1] > 200, "the output meter to light")


def wait_for_size(panel, size):
    wait_until(lambda: panel.size() == size and panel.shows_panel(), f"a size of {size}")


def test_fifty_openings_during_playback_neither_crash_nor_change_the_state(ardour):
    before = ardour.saved_state()
    assert b'"chorus.depth":{"f32":0.15}' in before
    for _ in range(50):
        with ardour.panel() as panel:
            wait_for_sound(panel)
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
