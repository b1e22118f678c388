"""The VST3 bundle in two JUCE hosts, against `diptych render`."""

import json

import numpy as np
import pedalboard
import pytest
from daw import BUNDLE, COMMAND, RATE, Daw, guitar
from screen import run

AUDIO = guitar(3.0)


@pytest.fixture(scope="module")
def board():
    return pedalboard.load_plugin(str(BUNDLE))


def test_a_host_sees_the_whole_table_under_its_names():
    table = json.loads(run(COMMAND, "params", "--json"))
    daw = Daw(AUDIO)
    listed = {p["name"]: p for p in daw.plugin.get_parameters_description()}
    assert set(listed) == {row["name"] for row in table}
    assert all(parameter["isAutomatable"] for parameter in listed.values())


@pytest.mark.parametrize("block", [1, 33, 4096])
def test_pedalboard_gives_the_samples_of_render(board, render, block):
    output = board(AUDIO, RATE, buffer_size=block)
    assert not np.array_equal(output, AUDIO)
    np.testing.assert_array_equal(output, render(AUDIO))


def test_a_mono_track_gets_the_left_side(board, render):
    np.testing.assert_array_equal(board(AUDIO[:1], RATE)[0], render(AUDIO[:1])[0])


def test_a_hosts_floats_land_on_the_counts_of_the_command_lines_text(render):
    """Whatever position each control is left at, the text that it shows gives the same bits."""
    daw, random = Daw(AUDIO), np.random.default_rng(1)
    table = json.loads(run(COMMAND, "params", "--json"))
    table = [row for row in table if row["id"] not in ("bypass", "output.mute", "tempo")]
    for row in table:
        daw.set(row["name"], 1.0 if row["id"].endswith(".on") else random.uniform(0.3, 0.7))
    daw.bounce()
    output = daw.bounce()
    text = daw.plugin.get_parameter_text
    sound = [f"--set={row['id']}={text(daw.indices[row['name']])}" for row in table]
    assert np.abs(output).max() > 1e-4
    np.testing.assert_array_equal(output, render(AUDIO, *sound))


def test_dawdreamer_follows_depth_automation(render):
    # This host sends one value a block. Here it climbs a step of 0.1 % every four blocks.
    daw = Daw(AUDIO, block=32)
    steps = np.minimum(np.arange(AUDIO.shape[1]) // 128, 1000)
    daw.plugin.set_automation(daw.indices["Chorus Depth"], (steps / 1000).astype(np.float32))
    output = daw.bounce()

    # Each jump lies between two of the engine's ticks.
    jumps = [((128 * step - 16) / RATE, step) for step in range(1, 1001)]
    lane = ",".join(f"{at}:{(step - 1) / 10},{at}:{step / 10}" for at, step in jumps)
    np.testing.assert_array_equal(output, render(AUDIO, f"--automate=chorus.depth={lane}"))
    assert not np.array_equal(output, render(AUDIO, "--set=chorus.depth=0"))


def test_a_saved_project_bounces_the_same_in_a_new_instance(tmp_path):
    first, second = Daw(AUDIO), Daw(AUDIO)
    first.set("Reverb On", 1.0)
    first.set("Chorus Frequency", 0.61803)
    first.bounce()
    (tmp_path / "state").write_bytes(first.state())
    assert not np.array_equal(second.bounce(), first.bounce())
    second.plugin.load_state(str(tmp_path / "state"))
    np.testing.assert_array_equal(second.bounce(), first.bounce())
