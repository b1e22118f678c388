//! Picks the memory map. This crate's `memory.x` comes before daisy-embassy's on the search path.

use std::{env, fs};

fn main() -> std::io::Result<()> {
    let code = if cfg!(feature = "internal-flash") { "INTERNAL_FLASH" } else { "AXI_SRAM" };
    let folder = env::var("OUT_DIR").expect("set by cargo");
    fs::write(format!("{folder}/memory.x"), include_str!("layout.x").replace("@CODE@", code))?;
    println!("cargo::rustc-link-search={folder}");
    println!("cargo::rustc-link-arg=--nmagic");
    println!("cargo::rustc-link-arg=-Tlink.x");
    println!("cargo::rustc-link-arg=-Tdefmt.x");
    println!("cargo::rerun-if-changed=layout.x");
    Ok(())
}
