//! `trscheck translate`: writes each page as a model.

use std::path::{Component, Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashSet;

use super::input::{Opened, SiteArgs};
use super::page_model::{PageModel, survey_links};
use super::reporting::survey_warnings;
use crate::cli::{CommandError, Status, output};
use crate::report::style::counted;
use crate::site::write::Batch;
use crate::site::{Site, Survey};
use crate::web::page::Page;

#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  trscheck translate index.html | trscheck check -
  trscheck translate dist --out-dir models
  trscheck check --merge models/*.trs")]
pub struct Args {
    /// Write the model of a single page to this file
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Write a .trs file for each page under this folder, at the page's path from the root
    #[arg(long, value_name = "DIR", conflicts_with = "output")]
    out_dir: Option<PathBuf>,

    #[command(flatten)]
    site: SiteArgs,
}

pub fn run(Args { output: file, out_dir, site }: Args) -> Result<Status, CommandError> {
    site.resolve()?.open(|Opened { site, .. }| {
        if out_dir.is_none() && site.pages.len() > 1 {
            let count = site.pages.len();
            let usage = format!(
                "there are {count} pages and frames, and each is a model; use --out-dir DIR"
            );
            return Err(CommandError::Usage(usage));
        }
        let survey = survey_links(site)?;
        match &out_dir {
            Some(folder) => write_all(site, &survey, folder)?,
            None => {
                let text = PageModel::new(site, &survey, 0)?.text();
                site.progress.finish();
                output::print_to(file.as_deref(), text)?;
            }
        }
        survey_warnings(&survey).iter().for_each(output::warning);
        Ok(Status::Success)
    })
}

fn write_all(site: &Site, survey: &Survey, folder: &Path) -> Result<(), CommandError> {
    let paths = model_paths(site.pages);
    let batch = Mutex::new(Batch::new(folder).map_err(CommandError::input)?);
    let staged = site.for_each_page("translating", |page| {
        let text = PageModel::new(site, survey, page)?.text();
        let mut batch = batch.lock().unwrap_or_else(PoisonError::into_inner);
        batch.add(&paths[page], text.as_bytes()).map_err(CommandError::input)
    });
    site.progress.finish();
    staged.into_iter().collect::<Result<(), _>>()?;
    let batch = batch.into_inner().unwrap_or_else(PoisonError::into_inner);
    let count = batch.commit().map_err(CommandError::input)?;
    output::note(format!("wrote {} to {}", counted(count, "model"), folder.display()));
    Ok(())
}

/// Each page's path from the root, ending in `.trs`, and numbered if another has that path.
fn model_paths(pages: &[Page]) -> Vec<PathBuf> {
    let mut taken = FxHashSet::default();
    let path = |page: &Page| {
        let inside =
            Path::new(&page.name).components().filter(|part| matches!(part, Component::Normal(_)));
        let stem = PathBuf::from_iter(inside).with_extension("").to_string_lossy().into_owned();
        let mut name = format!("{stem}.trs");
        for number in 2.. {
            if taken.insert(name.to_lowercase()) {
                break;
            }
            name = format!("{stem}-{number}.trs");
        }
        PathBuf::from(name)
    };
    pages.iter().map(path).collect()
}
