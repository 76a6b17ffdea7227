//! Cutting dead selectors out of stylesheets.
