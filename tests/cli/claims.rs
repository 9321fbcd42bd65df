//! Verdicts and reliabilities on networks where a false claim is easy to make.
