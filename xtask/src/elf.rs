//! What a firmware image holds, and where.

use std::ops::Range;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use goblin::elf::Elf;
use goblin::elf::program_header::PT_LOAD;

pub struct Image {
    /// Where `bytes` must be when the firmware starts.
    pub address: u64,
    /// The code, constants and initial values, as a flashing tool takes them.
    pub bytes: Vec<u8>,
    /// The addresses that each section takes up while it runs.
    sections: Vec<Range<u64>>,
}

impl Image {
    /// Fails if an allocator was linked in.
    pub fn read(path: &Path) -> Result<Self> {
        let file = std::fs::read(path).with_context(|| format!("can't read {}", path.display()))?;
        let elf = Elf::parse(&file)?;
        let mut names = elf.syms.iter().filter_map(|symbol| elf.strtab.get_at(symbol.st_name));
        ensure!(!elf.syms.is_empty(), "{} has no symbols to check", path.display());
        if let Some(name) = names.find(|name| is_allocator(name)) {
            bail!("{} pulls in an allocator: {name}", path.display());
        }

        let loaded = || {
            elf.program_headers
                .iter()
                .filter(|segment| segment.p_type == PT_LOAD && segment.p_filesz > 0)
        };
        let address =
            loaded().map(|segment| segment.p_paddr).min().context("the image is empty")?;
        let end =
            loaded().map(|segment| segment.p_paddr + segment.p_filesz).max().unwrap_or(address);
        ensure!(end - address < 8 << 20, "{} loads into more than one region", path.display());
        let mut bytes = vec![0; (end - address) as usize];
        for segment in loaded() {
            let contents = &file[segment.file_range()];
            bytes[(segment.p_paddr - address) as usize..][..contents.len()]
                .copy_from_slice(contents);
        }
        let sections = elf.section_headers.iter().filter(|section| section.is_alloc());
        let sections =
            sections.map(|section| section.sh_addr..section.sh_addr + section.sh_size).collect();
        Ok(Self { address, bytes, sections })
    }

    /// How far into the region at `start` the image reaches. Regions are at most 64 MB.
    pub fn used(&self, start: u64) -> u64 {
        let loaded = self.address..self.address + self.bytes.len() as u64;
        let spans = self.sections.iter().chain([&loaded]);
        let inside = spans
            .filter(|span| !span.is_empty() && (start..start + (64 << 20)).contains(&span.start));
        inside.map(|span| span.end - start).max().unwrap_or(0)
    }

    /// The bytes that stay in that region while the firmware runs, without the gaps between them.
    pub fn total(&self, start: u64) -> u64 {
        let inside = |span: &&Range<u64>| (start..start + (64 << 20)).contains(&span.start);
        self.sections.iter().filter(inside).map(|span| span.end - span.start).sum()
    }
}

fn is_allocator(symbol: &str) -> bool {
    ["__rust_alloc", "__rust_no_alloc_shim", "_ZN5alloc"].iter().any(|part| symbol.contains(part))
        || symbol == "malloc"
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn a_program_that_allocates_is_refused() {
        let error = Image::read(&std::env::current_exe().unwrap()).err().unwrap();
        assert!(error.to_string().contains("pulls in an allocator"), "{error}");
    }
}
