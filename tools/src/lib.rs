//! Hosts that hold the bundles to the letter of their specifications.
