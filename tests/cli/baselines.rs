//! The baselines give the designs that they gave in the first release.
