//! `survnet compare`: gaps, intervals and tests over the searches of a study.
