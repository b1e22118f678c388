//! Diptych's fixed-point effects engine.
