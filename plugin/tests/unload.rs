//! Unloading the bundle. It has a process to itself, so that nothing else keeps the bundle loaded.

mod common;

#[test]
fn a_thread_that_has_unloaded_the_bundle_can_end() {
    let scan = || common::load().save_state().unwrap();
    let states = [(); 2].map(|()| std::thread::spawn(scan).join().unwrap());
    assert_eq!(states[0], states[1]);
}
