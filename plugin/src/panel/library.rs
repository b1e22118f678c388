//! The presets on offer: the factory's, and the files in the user's folder.

use std::fs;
use std::path::PathBuf;

use diptych::preset::{self, Preset};

pub(super) struct Entry {
    pub name: String,
    /// `None` for a factory preset.
    pub file: Option<PathBuf>,
    /// `None` for the user's own.
    pub category: Option<&'static str>,
    /// As of the last scan. A file that can't be read is listed all the same, with the reason.
    pub preset: diptych::Result<Preset>,
}

impl Entry {
    fn from_file(file: PathBuf) -> Self {
        let preset = preset::read(&file);
        let stem = || file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let name = preset.as_ref().map_or_else(|_| stem(), |preset| preset.name.clone());
        Self { name, file: Some(file), category: None, preset }
    }

    /// The preset as its file has it now.
    pub(super) fn read(&self) -> diptych::Result<Preset> {
        self.file.as_ref().map_or_else(|| self.preset.clone(), preset::read)
    }
}

pub(super) struct Library {
    pub folder: PathBuf,
    /// The user's first.
    pub entries: Vec<Entry>,
}

impl Library {
    pub(super) fn open(folder: PathBuf) -> Self {
        let mut library = Self { folder, entries: Vec::new() };
        library.scan();
        library
    }

    pub(super) fn scan(&mut self) {
        let files =
            fs::read_dir(&self.folder).into_iter().flatten().flatten().map(|entry| entry.path());
        let is_toml =
            |file: &PathBuf| file.extension().is_some_and(|end| end.eq_ignore_ascii_case("toml"));
        self.entries = files.filter(is_toml).map(Entry::from_file).collect();
        self.entries.sort_by_key(|entry| entry.name.to_lowercase());
        self.entries.extend(diptych_engine::Preset::all().iter().map(|factory| Entry {
            name: factory.name().to_owned(),
            file: None,
            category: Some(factory.category()),
            preset: Ok(factory.into()),
        }));
    }

    /// The file that a preset of this name is saved in: the one that holds that name, or a new one.
    pub(super) fn file_for(&self, name: &str) -> PathBuf {
        let mut namesakes =
            self.entries.iter().filter(|entry| entry.name.to_lowercase() == name.to_lowercase());
        namesakes
            .find_map(|entry| entry.file.clone())
            .unwrap_or_else(|| self.folder.join(preset::file_name(name)))
    }

    pub(super) fn save(&mut self, preset: &Preset) -> diptych::Result<PathBuf> {
        let file = self.file_for(&preset.name);
        preset::write(&file, preset)?;
        self.scan();
        Ok(file)
    }

    /// Where the entry that `sound` came from is, and whether `sound` still matches it.
    pub(super) fn locate(&self, sound: &Preset) -> Option<(usize, bool)> {
        let exact = self.entries.iter().position(|entry| entry.preset.as_ref() == Ok(sound));
        let named = || self.entries.iter().position(|entry| entry.name == sound.name);
        exact.map(|index| (index, true)).or_else(|| Some((named()?, false)))
    }

    /// The nearest readable and `wanted` entry after, or before, the one that `sound` came from.
    pub(super) fn neighbour(
        &self,
        sound: &Preset,
        forward: bool,
        wanted: impl Fn(&Entry) -> bool,
    ) -> Option<usize> {
        let count = self.entries.len();
        let start =
            self.locate(sound).map_or(if forward { count - 1 } else { 0 }, |(index, _)| index);
        (1..=count)
            .map(|distance| if forward { start + distance } else { start + count - distance } % count)
            .find(|&index| self.entries[index].preset.is_ok() && wanted(&self.entries[index]))
    }
}
