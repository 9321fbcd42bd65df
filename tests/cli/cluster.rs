//! Runs in which part of the cluster freezes, dies or is started wrongly.
