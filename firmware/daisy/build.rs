fn main() -> std::io::Result<()> {
    // daisy-embassy brings a `memory.x` too. Cargo searches this crate's output folder first.
    let folder = std::env::var("OUT_DIR").expect("set by cargo");
    std::fs::copy("memory.x", format!("{folder}/memory.x"))?;
    println!("cargo::rustc-link-search={folder}");
    println!("cargo::rustc-link-arg=--nmagic");
    println!("cargo::rustc-link-arg=-Tlink.x");
    println!("cargo::rustc-link-arg=-Tdefmt.x");
    println!("cargo::rerun-if-changed=memory.x");
    Ok(())
}
