//! Tests of each prover alone, and of all together.

mod examples;
mod oracle;
mod properties;
mod random;
