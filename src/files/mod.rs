//! Reading and writing files within limits, and showing their text safely.

mod error;
#[cfg(feature = "web")]
mod glob;
#[cfg(feature = "web")]
mod leftovers;
pub mod limits;
mod printable;
mod read;
mod write;

pub use error::FileError;
#[cfg(feature = "web")]
pub use glob::{Glob, GlobSyntaxError};
#[cfg(feature = "web")]
pub use leftovers::{Claim, clear_leftovers};
pub use printable::{is_unprintable, printable};
pub use read::{Stamp, read, read_stream};
pub use write::{StagedFile, create_folder, write_atomically};
