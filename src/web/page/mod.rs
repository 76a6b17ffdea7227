//! Finding and loading the files of a page.
