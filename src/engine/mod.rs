//! Simple system to verdicts.
