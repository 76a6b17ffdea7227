//! The symbolic pushdown system and its writers.
