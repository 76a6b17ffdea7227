//! The results of `compare`.
