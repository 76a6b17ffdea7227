//! `check --watch`. It polls, which works on every file system and with editors that save by
//! renaming.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::thread::sleep;
use std::time::Duration;

use crate::cli::output;
use crate::cli::status::{CommandError, Status};
use crate::files::Stamp;

const POLL_INTERVAL: Duration = Duration::from_millis(100);

type Stamps = BTreeMap<PathBuf, Stamp>;

fn stamps<'p>(paths: impl IntoIterator<Item = &'p PathBuf>) -> Stamps {
    paths.into_iter().map(|path| (path.clone(), Stamp::of(path))).collect()
}

/// Runs `check` now and after each change, until nobody reads the output. `check` lists the other
/// files that it read.
pub fn forever(
    models: &[PathBuf],
    mut check: impl FnMut(&mut Vec<PathBuf>) -> Result<Status, CommandError>,
) -> Result<Status, CommandError> {
    let mut before = stamps(models);
    loop {
        let mut included = Vec::new();
        let status = check(&mut included)?;
        if output::pipe_closed() {
            return Ok(status);
        }
        // Stamps from before the run make a save during the run count as a change.
        let mut watched = stamps(models.iter().chain(&included));
        for (path, stamp) in &mut watched {
            *stamp = before.get(path).copied().unwrap_or(*stamp);
        }
        output::note("watching for changes; press Ctrl-C to stop");
        before = wait_for_change(&watched);
        output::eprint("\n");
    }
}

/// Returns once the files have changed and then stood still, so a half-written one is not read.
fn wait_for_change(watched: &Stamps) -> Stamps {
    let mut last = watched.clone();
    loop {
        sleep(POLL_INTERVAL);
        let now = stamps(watched.keys());
        if now != *watched && now == last {
            return now;
        }
        last = now;
    }
}
