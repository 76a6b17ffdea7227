//! Families of models with known answers.
