//! Reports on a site.
