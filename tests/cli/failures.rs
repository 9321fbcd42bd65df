//! Failures by length, shared risks, parallel links and sources.
