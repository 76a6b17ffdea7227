//! `export --all`: an instance for every check, and a manifest of the answers to expect.

use std::path::Path;

use serde::Serialize;

use super::{Args, check_subject, encode, usage};
use crate::budget::Budget;
use crate::cli::load::Loaded;
use crate::cli::{CommandError, Status, output};
use crate::engine::{Options, Solver};
use crate::files::{FileError, StagedFile};
use crate::model::{Expectation, Query};
use crate::report::style::counted;
use crate::spds::Dialect;

const MANIFEST: &str = "manifest.json";
/// How much of a check's name goes into a file's.
const MOST_NAME_CHARACTERS: usize = 40;

#[derive(Serialize)]
struct Manifest<'a> {
    version: u32,
    model: &'a str,
    height: Option<usize>,
    literal: bool,
    instances: Vec<Instance<'a>>,
}

#[derive(Serialize)]
struct Instance<'a> {
    file: String,
    check: &'a str,
    command: String,
    /// Whether the instance's goal is reachable. Absent if that is not known.
    expected: Option<&'static str>,
    approximate: bool,
}

pub fn write(
    args: &Args,
    loaded: &Loaded,
    folder: &Path,
    dialects: &[Dialect],
    budget: &Budget,
) -> Result<Status, CommandError> {
    let model = &loaded.model;
    if model.checks.is_empty() {
        return Err(usage(format!("{} has no checks to export", loaded.name)));
    }
    let options = Options::default().with_height(args.height);
    let mut solver = Solver::new(model, options).map_err(CommandError::input)?;
    std::fs::create_dir_all(folder)
        .map_err(|cause| FileError::Write { path: folder.into(), cause })?;

    let (mut staged, mut instances, mut status) = (Vec::new(), Vec::new(), Status::Success);
    for (index, check) in model.checks.iter().enumerate() {
        let subject = check_subject(loaded, index);
        let encoded = encode(args, loaded, &subject)?;
        let approximate = encoded.is_approximate();
        let proof = solver.proves_redundant(model, Query::Guard(check.guard), budget);
        let expected = match proof {
            // The solver approximates as the reduced encoding does, and the literal one is coarser.
            Ok(true) if approximate && args.literal => None,
            Ok(true) => Some("redundant"),
            Ok(false) => Some("reachable"),
            Err(ref doubt) => {
                output::warning(format!("check {} has no expected answer: {doubt}", check.name));
                status = status.max(Status::Limited);
                None
            }
        };
        let contradicts = match check.expect {
            Some(Expectation::Reachable) => matches!(proof, Ok(true)),
            Some(Expectation::Redundant) => matches!(proof, Ok(false)) && !approximate,
            None => false,
        };
        if contradicts {
            output::warning(format!("the `expect` of check {} does not hold", check.name));
            status = status.max(Status::Failed);
        }
        for &dialect in dialects {
            let stem = file_stem(index, model.checks.len(), &check.name);
            let file = format!("{stem}.{}", dialect.extension());
            staged.push(StagedFile::new(&folder.join(&file), encoded.write(dialect).as_bytes())?);
            let command = dialect.command(&file);
            instances.push(Instance { file, check: &check.name, command, expected, approximate });
        }
    }

    if !model.is_monotonic(model.checks.iter().map(|check| check.guard)) {
        output::note(format!(
            "The model is not monotonic, so the encoding over-approximates it.\n\
             {MANIFEST} marks the instances that this affects as `approximate`."
        ));
    }
    let written = counted(instances.len(), "instance");
    let Args { height, literal, .. } = *args;
    let manifest = Manifest { version: 1, model: &loaded.name, height, literal, instances };
    let manifest = serde_json::to_string_pretty(&manifest).map_err(CommandError::input)? + "\n";
    staged.push(StagedFile::new(&folder.join(MANIFEST), manifest.as_bytes())?);
    staged.into_iter().try_for_each(StagedFile::commit)?;
    output::note(format!("wrote {written} and {MANIFEST} to {}", folder.display()));
    Ok(status)
}

/// A name that any file system takes. The number keeps it apart from the others, and in order.
fn file_stem(index: usize, count: usize, name: &str) -> String {
    let words = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let mut slug: String = words.flat_map(|word| ["-", word]).collect();
    slug.truncate(MOST_NAME_CHARACTERS);
    format!("{:0width$}{slug}", index + 1, width = count.to_string().len())
}
