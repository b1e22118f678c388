//! Keeps the library in memory once a host has loaded it.
//!
//! Rust's standard library leaves a destructor on each of the host's threads that has called into
//! the plugin. If the host unloads the library and such a thread then ends, the host crashes.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|os| os == "linux") {
        println!("cargo::rustc-link-arg-cdylib=-Wl,-z,nodelete");
    }
}
