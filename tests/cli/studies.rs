//! Planning a study: globs, seeds, named searches, equal time, and changing a config.
