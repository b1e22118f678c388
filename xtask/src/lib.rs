//! Diptych's build tasks.
