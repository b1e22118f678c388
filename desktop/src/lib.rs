//! Diptych's command line, preset files and device client.
