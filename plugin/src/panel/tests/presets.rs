//! The browser, and the user's preset files.

use std::fs;

use diptych::preset;

use super::*;

fn save_as(rig: &mut Rig, name: &str) {
    rig.click("Presets");
    rig.fill("Name", name);
    rig.click("Save");
}

#[test]
fn a_factory_preset_is_found_loaded_and_undone_and_bypass_stays() {
    let mut rig = Rig::new();
    let factory = diptych_engine::Preset::all().last().unwrap();
    rig.click(Param::BYPASS.name());
    let before = rig.instance.values.settings();
    rig.click("Presets");
    rig.fill("Search", "no such thing");
    assert!(rig.shows("No preset matches"));
    rig.fill("Search", &factory.name().to_uppercase());
    rig.click(factory.name());

    let mut wanted = factory.settings();
    wanted.set(Param::BYPASS, 1);
    assert!(rig.instance.values.settings() == wanted && wanted != before);
    assert_eq!(rig.instance.extras().preset.name, factory.name());
    rig.click("Undo");
    assert!(rig.instance.values.settings() == before);
    assert_eq!(rig.instance.extras().preset.name, "Default");
}

#[test]
fn the_arrows_step_through_every_factory_preset() {
    let mut rig = Rig::new();
    let all = diptych_engine::Preset::all();
    for factory in all[1..].iter().chain(&all[..1]) {
        rig.click("Next preset");
        assert!(rig.instance.values.settings() == factory.settings(), "{}", factory.name());
    }
    rig.click("Previous preset");
    assert_eq!(rig.instance.extras().preset.name, all[all.len() - 1].name());
}

#[test]
fn a_preset_of_any_name_is_saved_in_the_folder_as_a_file_that_the_command_reads() {
    for name in ["Mine", "../../up", "a/b\\c:d", "CON", "Žluťoučký"] {
        let mut rig = Rig::new();
        rig.drag(rig.centre("Chorus Depth"), vec2(0.0, -110.0));
        save_as(&mut rig, name);
        let files: Vec<_> = fs::read_dir(rig.folder.path().join("presets"))
            .unwrap()
            .map(|file| file.unwrap().path())
            .collect();
        let [file] = &files[..] else { panic!("{files:?}") };
        let saved = preset::read(file).unwrap();
        assert_eq!((&*saved.name, saved.settings.value(DEPTH)), (name, 65.0));
        assert!(rig.shows("Replace"), "saving again must warn");

        rig.click("Next preset");
        rig.ui.get_by_role_and_label(egui::Role::ListBoxOption, name).click();
        rig.settle();
        assert!(rig.instance.values.settings() == saved.settings);
    }
}

#[test]
fn a_preset_that_cannot_be_read_or_saved_gets_a_message_and_the_sound_stays() {
    let mut rig = Rig::new();
    rig.drag(rig.centre("Chorus Depth"), vec2(0.0, -110.0));
    let (before, folder) = (rig.instance.values.settings(), rig.folder.path().join("presets"));
    fs::write(&folder, "a file where the folder should be").unwrap();
    save_as(&mut rig, "Mine");
    assert!(rig.shows("Not saved"));

    fs::remove_file(&folder).unwrap();
    fs::create_dir(&folder).unwrap();
    fs::write(folder.join("Broken.toml"), "format = 1\n[chorus]\nwet = 5\ndepht = 40\n").unwrap();
    rig.click("Presets");
    rig.click("Broken");
    assert!(rig.shows("Not loaded") && rig.shows("depht"));
    assert!(rig.instance.values.settings() == before);
    assert_eq!(rig.instance.extras().preset.name, "Default");
}
