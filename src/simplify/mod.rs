//! Model to simple system.
