"""Ardour 7 on its dummy back end, with a sine wave running through the plugin on the master bus."""

import base64
import os
import shutil
import subprocess
import xml.etree.ElementTree as xml
from contextlib import contextmanager

from daw import BUNDLE
from screen import Window, comes_true, find_windows, run, wait_until

CLASS_ID = b"DiptychMultiFx01".hex().upper()
PLUGIN_WINDOW = "Master: Diptych"
# Places in the main window, from its top right.
MIXER_BUTTON = (-23, 73)
PLUGIN_ENTRY = (-18, 197)

CONFIG = """<Ardour>
  <Config>
    <Option name="hide-dummy-backend" value="0"/>
    <Option name="try-autostart-engine" value="1"/>
    <Option name="discover-plugins-on-start" value="1"/>
    <Option name="periodic-safety-backups" value="0"/>
  </Config>
  <Extra><AudioMIDISetup><EngineStates>
    <State backend="None (Dummy)" driver="Normal Speed" device="Sine Wave" input-device=""
      output-device="" sample-rate="48000" buffer-size="1024" n-periods="0" input-latency="0"
      output-latency="0" input-channels="2" output-channels="2" active="1" use-buffered-io="0"
      lm-input="" lm-output="" midi-option="No MIDI I/O" lru="1"><MIDIDevices/></State>
  </EngineStates></AudioMIDISetup></Extra>
</Ardour>"""

# By default Ardour only hides a plugin's window, which would test much less.
UI_CONFIG = """<Ardour><UI>
  <Option name="plugin-gui-behavior" value="PluginGUIDestroyAny"/>
</UI></Ardour>"""

NEW_SESSION = """
AudioEngine:set_backend("None (Dummy)", "", "")
create_session(arg[1], "song", 48000)
Session:master_out():input():audio(0):connect("system:capture_1")
Session:save_state("", false, false, false, false, false)
close_session()
"""


def make_session(home, environment):
    """A session file, and settings with which Ardour opens it without asking anything."""
    settings = home / ".config" / "ardour7"
    settings.mkdir(parents=True)
    (settings / ".a7").touch()
    (settings / "config").write_text(CONFIG)
    (settings / "ui_config").write_text(UI_CONFIG)
    (settings / "instant.xml").write_text("<instant><no-memory-warning/></instant>")
    shutil.copytree(BUNDLE, home / ".vst3" / BUNDLE.name)
    (home / "new.lua").write_text(NEW_SESSION)
    subprocess.run(["ardour7-lua", home / "new.lua", home / "song"], env=environment, check=True)

    # Ardour's Lua program lists no VST3 plugins, so ours goes straight into the file.
    file = home / "song" / "song.ardour"
    session = xml.parse(file)
    session.getroot().remove(session.find("EngineHints"))
    master = session.find("Routes/Route")
    plugin = {"id": "9001", "name": "Diptych", "active": "1", "type": "vst3", "count": "1"}
    fader = list(master).index(master.find("Processor[@type='amp']"))
    master.insert(fader, xml.Element("Processor", plugin | {"unique-id": CLASS_ID}))
    session.write(file)
    return file


class Ardour:
    def __init__(self, file):
        self.file = file
        self.main = Window("song - Ardour")
        wait_until(self.show_mixer, "the plugin to appear in the mixer")
        run("xdotool", "key", "space")

    def from_right(self, place):
        return self.main.size()[0] + place[0], place[1]

    def show_mixer(self):
        self.main.click(*self.from_right(MIXER_BUTTON))
        red, green, _ = self.main.colour(*PLUGIN_ENTRY)
        return red > green + 30

    def ask_for_panel(self):
        """On a busy machine two clicks may be too far apart to count as a double one."""
        self.main.point(*self.from_right(PLUGIN_ENTRY))
        run("xdotool", "sleep", 0.8, "click", "--repeat", 2, "--delay", 20, 1)
        return comes_true(lambda: find_windows(PLUGIN_WINDOW), seconds=30)

    @contextmanager
    def panel(self):
        """The plugin's own window, from when it has drawn until Ardour has closed it."""
        wait_until(self.ask_for_panel, "Ardour to take a double click")
        frame, panel = Window(PLUGIN_WINDOW), Window("^Diptych$")
        run("xdotool", "windowmove", frame.id, 20, 40)
        wait_until(panel.shows_panel, "the panel to draw")
        yield panel
        frame.close()
        wait_until(lambda: not find_windows("Diptych$", hidden=True), "the panel to be destroyed")
        wait_until(lambda: not find_windows(PLUGIN_WINDOW), "its frame to close")

    def saved_state(self):
        """The plugin's state, as saving the session stores it."""
        before = self.file.stat().st_mtime_ns
        run("xdotool", "windowactivate", "--sync", self.main.id, "key", "ctrl+s")
        wait_until(lambda: self.file.stat().st_mtime_ns != before, "the session to be saved")
        return base64.b64decode(xml.parse(self.file).findtext(".//Processor[@type='vst3']//chunk"))


@contextmanager
def running(home):
    environment = {name: value for name, value in os.environ.items() if "XDG_" not in name}
    environment["HOME"] = str(home)
    file = make_session(home, environment)
    process = subprocess.Popen(
        ["ardour", "--no-splash", "--no-announcements", file], env=environment
    )
    try:
        yield Ardour(file)
        assert process.poll() is None
    finally:
        process.kill()
        process.wait()
