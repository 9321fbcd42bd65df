//! Stored work: files of earlier releases, damage, and what a command may replace.
