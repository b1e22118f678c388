"""An Ardour 7 session: a take on a track, and the plugin on the master bus."""

import json
import shutil
import subprocess
import xml.etree.ElementTree as xml
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from daw import BUNDLE, COMMAND, FIRST_RELEASE, RATE, guitar
from scipy.io import wavfile
from screen import run

CLASS_ID = b"DiptychMultiFx01".hex().upper()
SECONDS = 6
TAKE = guitar(SECONDS)
BLOCK = 1024
TICKS_A_SECOND = 282_240_000

CONFIG = f"""<Ardour>
  <Config>
    <Option name="hide-dummy-backend" value="0"/>
    <Option name="try-autostart-engine" value="1"/>
    <Option name="discover-plugins-on-start" value="1"/>
    <Option name="periodic-safety-backups" value="0"/>
  </Config>
  <Extra><AudioMIDISetup><EngineStates>
    <State backend="None (Dummy)" driver="Normal Speed" device="Silence" input-device=""
      output-device="" sample-rate="{RATE}" buffer-size="{BLOCK}" n-periods="0" input-latency="0"
      output-latency="0" input-channels="2" output-channels="2" active="1" use-buffered-io="0"
      lm-input="" lm-output="" midi-option="No MIDI I/O" lru="1"><MIDIDevices/></State>
  </EngineStates></AudioMIDISetup></Extra>
</Ardour>"""

# By default Ardour only hides a plugin's window, which would test much less.
UI_CONFIG = """<Ardour><UI>
  <Option name="plugin-gui-behavior" value="PluginGUIDestroyAny"/>
</UI></Ardour>"""

PRESET_ID = "11111111-1111-4111-8111-111111111111"
# The format is Ardour's own "BWAV 32float".
EXPORT_PRESET = f"""<ExportPreset id="{PRESET_ID}" name="Floats">
  <ExportFormat id="20b4ab09-6452-4cb3-bd66-b921cdbd2942"/>
  <ExportFilename><Folder relative="1" path="export"/><Field name="timespan" enabled="1"/>
  </ExportFilename>
</ExportPreset>"""

NEW_SESSION = f"""
AudioEngine:set_backend("None (Dummy)", "", "")
create_session(arg[1], "song", {RATE})
local track = Session:new_audio_track(
  2, 2, nil, 1, "Guitar", ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal, false
):front()
for side = 0, 1 do
  track:output():audio(side):connect("Master/audio_in " .. (side + 1))
end
Session:cfg():set_use_region_fades(false)
Session:cfg():set_use_transport_fades(false)
Session:cfg():set_use_monitor_fades(false)
Session:save_state("", false, false, false, false, false)
close_session()
"""


@dataclass
class Song:
    take: np.ndarray = field(default_factory=lambda: TAKE)
    # In seconds.
    loop: tuple[float, float] = (0, SECONDS)
    # The chorus's depth, as pairs of seconds and percentages.
    depth: Sequence[tuple[float, float]] = ()
    # Switches and choices, by id.
    sound: Mapping[str, str] = field(default_factory=dict)
    # Otherwise Ardour runs on its own dummy back end.
    on_jack: bool = False
    has_plugin: bool = True


def time(seconds):
    return f"a{round(seconds * TICKS_A_SECOND)}"


def add_take(session, folder, song):
    """Ardour's Lua program can't import a file, so the take goes straight into the session."""
    region = {"id": "9010", "name": "Take", "type": "audio", "channels": "2", "start": time(0)}
    region["length"] = f"{time(SECONDS)}@{time(0)}"
    for side, samples in enumerate(song.take):
        file, number = folder / f"take-{side}.wav", str(9020 + side)
        wavfile.write(file, RATE, samples)
        source = {"id": number, "name": str(file), "origin": str(file), "type": "audio"}
        xml.SubElement(session.find("Sources"), "Source", source | {"flags": "", "channel": "0"})
        region |= {f"source-{side}": number, f"master-source-{side}": number}
    xml.SubElement(session.find("Playlists/Playlist"), "Region", region)
    ranges = {"IsSessionRange": (0, SECONDS), "IsAutoLoop": song.loop}
    for number, (flags, (start, end)) in enumerate(ranges.items(), 9030):
        place = {"id": str(number), "name": "session", "start": time(start), "end": time(end)}
        xml.SubElement(session.find("Locations"), "Location", place | {"flags": flags})


def add_plugin(session, song):
    """That program lists no VST3 plugins either. Ardour stores automation by place."""
    master = session.find("Routes/Route")
    kind = {"type": "vst3", "unique-id": CLASS_ID, "count": "1"}
    plugin = xml.Element("Processor", {"id": "9001", "name": "Diptych", "active": "1"} | kind)
    master.insert(list(master).index(master.find("Processor[@type='amp']")), plugin)
    table = {row["id"]: row for row in json.loads(run(COMMAND, "params", "--json"))}
    places = FIRST_RELEASE + [name for name in table if name not in FIRST_RELEASE]
    lanes = {"chorus.depth": [(seconds, percent / 100) for seconds, percent in song.depth]}
    for name, choice in song.sound.items():
        count = (table[name]["choices"] or ["off", "on"]).index(choice)
        lanes[name] = [(0, count), (SECONDS, count)]
    automation = xml.SubElement(plugin, "Automation")
    for number, (name, points) in enumerate(lanes.items(), 9100):
        if points:
            lane = {"automation-id": f"parameter-{places.index(name)}", "id": str(number)}
            lane |= {"interpolation-style": "Linear", "time-domain": "AudioTime", "state": "Play"}
            events = xml.SubElement(xml.SubElement(automation, "AutomationList", lane), "events")
            events.text = "".join(f"{time(seconds)} {value}\n" for seconds, value in points)


def make_session(home, environment, song):
    """A session file, and settings with which Ardour opens it without asking anything."""
    settings = home / ".config" / "ardour7"
    (settings / "export").mkdir(parents=True)
    (settings / ".a7").touch()
    (settings / "config").write_text(CONFIG)
    (settings / "ui_config").write_text(UI_CONFIG)
    (settings / "instant.xml").write_text("<instant><no-memory-warning/></instant>")
    (settings / "export" / "Floats.preset").write_text(EXPORT_PRESET)
    (home / "new.lua").write_text(NEW_SESSION)
    # It crashes now and then. The plugin isn't installed yet, so that isn't its doing.
    for is_last in (False, False, True):
        shutil.rmtree(home / "song", ignore_errors=True)
        new = ["ardour7-lua", home / "new.lua", home / "song"]
        if subprocess.run(new, env=environment, check=is_last).returncode == 0:
            break
    shutil.copytree(BUNDLE, home / ".vst3" / BUNDLE.name)

    file = home / "song" / "song.ardour"
    session = xml.parse(file)
    session.getroot().remove(session.find("EngineHints"))
    add_take(session, home, song)
    if song.has_plugin:
        add_plugin(session, song)
    if song.on_jack:
        (settings / "config").write_text(CONFIG.replace("None (Dummy)", "JACK"))
    export = {"PresetUUID": PRESET_ID, "PostExport": "1"}
    xml.SubElement(xml.SubElement(session.getroot(), "Extra"), "QuickExport", export)
    session.write(file)
    return file
